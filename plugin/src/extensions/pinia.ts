import { stopAll, type Stop } from '../core/guard.ts'
import type { Extension } from '../extension.ts'
import { reportMistake } from './caught.ts'
import { attachState, type StoreOptions } from './state.ts'

/** Pinia Colada runs its queries and mutations as actions of stores with this prefix, among many others of its own. */
const COLADA = '_pc_'

interface Action {
  name: string
  onError(listener: (error: unknown) => void): void
}

interface Store {
  $id: string
  $onAction(listener: (action: Action) => void, detached: boolean): Stop
}

interface Pinia<State> {
  state: { value: State }
  use(plugin: (context: { store: Store }) => void): unknown
}

/**
 * Records the name of each Pinia action as a breadcrumb, and reports a programming error that leaves one, even if its
 * caller catches it. Arguments often hold typed text, and are left out.
 */
export function piniaActions<State>(pinia: Pinia<State>, options: StoreOptions<State> = {}): Extension {
  return (host) => {
    let stops: Stop[] | undefined = []

    function watch(store: Store): void {
      const { $id } = store
      const isColada = $id.startsWith(COLADA)
      function record({ name, onError }: Action): void {
        if (!isColada)
          host.addBreadcrumb({ type: 'store', message: `${$id}.${name}`, data: { store: $id, action: name } })
        onError((error) => reportMistake(host, error, isColada ? 'query' : 'action'))
      }
      stops?.push(store.$onAction(record, true))
    }

    // A plugin meets only the stores that are made after it, and can't be taken off again.
    ;(pinia as { _s?: Map<string, Store> })._s?.forEach(watch)
    pinia.use(({ store }) => watch(store))
    attachState(host, 'pinia', () => pinia.state.value, options)

    return () => {
      stopAll(stops ?? [])()
      stops = undefined
    }
  }
}
