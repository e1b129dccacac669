import { defineAsyncComponent, type Component } from 'vue'

/** A part of triage that asks something first. Its dialog takes `issues`, and emits `done` or `close`. */
export interface Task {
  verb: string
  key: string
  dialog: Component
}

export const TASKS = {
  assign: { verb: 'Assign', key: 'a', dialog: defineAsyncComponent(() => import('./AssignDialog.vue')) },
  ignore: { verb: 'Ignore until', key: 'u', dialog: defineAsyncComponent(() => import('./IgnoreDialog.vue')) },
  merge: { verb: 'Merge', key: 'm', dialog: defineAsyncComponent(() => import('./MergeDialog.vue')) },
  delete: { verb: 'Delete', key: 'd', dialog: defineAsyncComponent(() => import('./DeleteDialog.vue')) },
} satisfies Record<string, Task>

export const TASK_HINTS = Object.fromEntries(Object.values(TASKS).map(({ verb, key }) => [verb.toLowerCase(), key]))
