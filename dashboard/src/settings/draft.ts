import { onUnmounted } from 'vue'
import { useRoute } from 'vue-router'
import { remember, useKept } from '../shell/kept.ts'

/** A form's fields. They are kept when the reader leaves its page, and forgotten when it is sent or cancelled. */
export function useDraft<Fields extends object>(name: string, empty: Fields): Fields {
  const route = useRoute()
  const { path } = route
  onUnmounted(() => route.path === path && remember(name, undefined))
  return useKept(name, empty).value
}
