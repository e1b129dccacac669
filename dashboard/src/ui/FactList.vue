<script setup lang="ts">
import type { RouteLocationRaw } from 'vue-router'
import LongText from './LongText.vue'

export interface Fact {
  name: string
  value: string
  /** A page of the dashboard. */
  to?: RouteLocationRaw
  /** A page elsewhere. */
  href?: string
}

defineProps<{ facts: Fact[] }>()
</script>

<template>
  <dl>
    <template v-for="({ name, value, to, href }, index) in facts" :key="index">
      <dt class="muted clip" :title="name">{{ name }}</dt>
      <dd class="wrap">
        <LongText v-slot="{ shown }" :text="value" :length="80">
          <RouterLink v-if="to" :to>{{ shown }}</RouterLink>
          <a v-else-if="href" :href target="_blank" rel="noreferrer">{{ shown }}</a>
          <template v-else>{{ shown }}</template>
        </LongText>
      </dd>
    </template>
  </dl>
</template>

<style scoped>
dl {
  display: grid;
  grid-template-columns: fit-content(40%) minmax(0, 1fr);
  gap: 6px 16px;
  font-size: 0.8125rem;
}

dd {
  white-space: pre-wrap;
}
</style>
