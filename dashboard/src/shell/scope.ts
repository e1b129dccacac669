import type { Project, ProjectList, Session } from '@vue-witness/protocol'
import {
  computed,
  inject,
  provide,
  watchEffect,
  type ComputedRef,
  type InjectionKey,
  type WritableComputedRef,
} from 'vue'
import type { Resource } from '../api/resource.ts'
import { useQuery } from './query.ts'
import { withStorage } from './storage.ts'

/** The project and environment that the pages show, as the URL names them. */
export interface Scope {
  session: Resource<Session>
  projects: Resource<ProjectList>
  project: ComputedRef<Project>
  /** Empty for all environments. */
  environment: WritableComputedRef<string>
  /** The query that takes the scope along to another page. */
  query: ComputedRef<{ project?: string; environment?: string }>
}

const SCOPE: InjectionKey<Scope> = Symbol('scope')
const STORAGE_KEY = 'witness-project'
const UNKNOWN_PROJECT = {
  dsn: '',
  sourceUrl: null,
  scopes: [],
  hasIssues: true,
  environments: [],
  releases: [],
  liveReleases: [],
}

export function provideScope(session: Resource<Session>, projects: Resource<ProjectList>): Scope {
  const named = useQuery('project')
  const environment = useQuery('environment')
  const all = computed(() => projects.data?.projects ?? [])
  // The one that was last chosen. It is kept while it is listed, so that another project's first report doesn't change the page under its reader.
  const usual = computed<string | undefined>((before) => {
    const last = named.value || (before ?? withStorage((storage) => storage.getItem(STORAGE_KEY)))
    const kept = all.value.find(({ name }) => name === last)
    return (kept ?? all.value.find(({ hasIssues }) => hasIssues) ?? all.value[0])?.name ?? before
  })
  const project = computed(() => {
    const name = named.value || (usual.value ?? '')
    return all.value.find((known) => known.name === name) ?? { ...UNKNOWN_PROJECT, name }
  })
  watchEffect(() => named.value === usual.value && withStorage((storage) => storage.setItem(STORAGE_KEY, named.value)))
  const query = computed(() => ({
    project: all.value.length > 1 ? project.value.name : undefined,
    environment: environment.value || undefined,
  }))
  const scope = { session, projects, project, environment, query }
  provide(SCOPE, scope)
  return scope
}

export function useScope(): Scope {
  return inject(SCOPE)!
}
