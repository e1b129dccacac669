<script setup lang="ts">
import type { KnownUser } from '@vue-witness/protocol'
import { useScope } from '../shell/scope.ts'
import Icon from '../ui/Icon.vue'
import { detailsOf, nameOf, userPage } from './words.ts'

defineProps<{ title: string; users: KnownUser[] }>()
const { project } = useScope()
</script>

<template>
  <section class="card" :aria-label="title">
    <header>
      <h2 class="wrap">{{ title }}</h2>
    </header>
    <ul class="divided">
      <li v-for="user in users" :key="user.key" class="entry">
        <Icon name="person" class="muted" />
        <RouterLink class="wrap" :to="userPage(project.name, user.key)">
          <b>{{ nameOf(user) }}</b> · {{ detailsOf(user) }}
        </RouterLink>
      </li>
    </ul>
  </section>
</template>
