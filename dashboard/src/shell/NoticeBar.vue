<script setup lang="ts">
import type { Notice, NoticeList } from '@vue-witness/protocol'
import { computed, ref } from 'vue'
import { apiUrl } from '../api/client.ts'
import { useResource } from '../api/resource.ts'
import Icon from '../ui/Icon.vue'
import TimeAgo from '../ui/TimeAgo.vue'
import { useScope } from './scope.ts'
import { withStorage } from './storage.ts'

const STORAGE_KEY = 'witness-dismissed'
const MAX_SHOWN = 3
const MAX_REMEMBERED = 100

const { project } = useScope()
const list = useResource<NoticeList>(() =>
  project.value.name ? apiUrl(['notices'], { project: project.value.name }) : undefined,
)

const dismissed = ref(withStorage((storage) => storage.getItem(STORAGE_KEY))?.split('\n') ?? [])
const keyOf = ({ project, environment, title, since }: Notice): string => [project, environment, title, since].join(' ')
const shown = computed(() =>
  (list.data?.notices ?? []).filter((notice) => !dismissed.value.includes(keyOf(notice))).slice(0, MAX_SHOWN),
)

function dismiss(notice: Notice): void {
  dismissed.value = [...dismissed.value, keyOf(notice)].slice(-MAX_REMEMBERED)
  withStorage((storage) => storage.setItem(STORAGE_KEY, dismissed.value.join('\n')))
}
</script>

<template>
  <div
    v-for="notice in shown"
    :key="keyOf(notice)"
    class="note"
    :class="notice.isRefusing ? 'danger' : 'warning'"
    role="status"
  >
    <Icon name="alert" />
    <p>
      <strong>{{ notice.title }}.</strong> {{ notice.text }}
      <span class="muted">Began <TimeAgo :time="notice.since" />.</span>
    </p>
    <button class="button quiet square" aria-label="Dismiss" @click="dismiss(notice)"><Icon name="close" /></button>
  </div>
</template>

<style scoped>
.note {
  display: flex;
  gap: 10px;
  align-items: center;

  > .icon,
  strong {
    color: var(--tone);
  }
}

p {
  flex: 1;
}
</style>
