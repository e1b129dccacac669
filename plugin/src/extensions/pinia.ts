import { stopAll, type Stop } from '../core/guard.ts'
import type { Extension } from '../extension.ts'
import { attachState, type StoreOptions } from './state.ts'

interface Store {
  $id: string
  $onAction(listener: (action: { name: string }) => void, detached: boolean): Stop
}

interface Pinia<State> {
  state: { value: State }
  use(plugin: (context: { store: Store }) => void): unknown
}

/** Records the name of each Pinia action as a breadcrumb. Arguments often hold typed text, and are left out. */
export function piniaActions<State>(pinia: Pinia<State>, options: StoreOptions<State> = {}): Extension {
  return (host) => {
    let stops: Stop[] | undefined = []

    function watch(store: Store): void {
      const record = ({ name }: { name: string }): void =>
        host.addBreadcrumb({ type: 'store', message: `${store.$id}.${name}`, data: { store: store.$id, action: name } })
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
