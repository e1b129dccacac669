import type { Release, ReleaseList } from '@vue-witness/protocol'
import { computed } from 'vue'
import { apiUrl } from '../api/client.ts'
import { usePages } from '../api/pages.ts'
import { useResource } from '../api/resource.ts'
import { useScope } from '../shell/scope.ts'

/** An environment's releases, kept up to date. The live one and the linked one are there however many builds came since. */
export function useReleases(environment: () => string, linkedId: () => string) {
  const { project } = useScope()
  const path = () => ['projects', project.value.name, 'releases']
  const pages = usePages(
    (cursor) => apiUrl(path(), { environment: environment(), cursor }),
    (page: ReleaseList) => page.releases,
  )
  const lacks = (test: (release: Release) => boolean): boolean => pages.first.data?.releases.some(test) === false

  const olderLive = useResource<ReleaseList>(() => {
    const name = project.value.liveReleases.find((live) => live.environment === environment())?.name
    return name && lacks(isLive) ? apiUrl(path(), { environment: environment(), name }) : undefined
  })
  const linked = useResource<Release>(() =>
    linkedId() && lacks(({ id }) => `${id}` === linkedId()) ? apiUrl([...path(), linkedId()]) : undefined,
  )

  const releases = computed(() => {
    const all = [...pages.items.value, ...(olderLive.data?.releases ?? []), ...(linked.data ? [linked.data] : [])]
    return [...new Map(all.map((release) => [release.id, release])).values()].sort((one, other) => other.id - one.id)
  })
  return { ...pages, releases, live: computed(() => releases.value.find(isLive)), linked }
}

function isLive({ state }: Release): boolean {
  return state === 'live'
}
