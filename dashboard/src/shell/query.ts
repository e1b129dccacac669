import { computed, toValue, type MaybeRefOrGetter, type WritableComputedRef } from 'vue'
import { useRoute, useRouter } from 'vue-router'

/** A value that lives in the URL's query. The fallback is left out of it. */
export function useQuery(name: string, fallback: MaybeRefOrGetter<string> = ''): WritableComputedRef<string> {
  const route = useRoute()
  const router = useRouter()
  return computed({
    get: () => [route.query[name]].flat()[0] || toValue(fallback),
    set: (value) =>
      void router.replace({
        query: { ...route.query, [name]: value && value !== toValue(fallback) ? value : undefined },
      }),
  })
}
