import { stopAll, type Stop } from '../core/guard.ts'
import type { Extension } from '../extension.ts'
import { attachState, type StoreOptions } from './state.ts'

type Subscribe = (listener: (step: { type: string }) => void) => Stop

interface Store<State> {
  state: State
  subscribe: Subscribe
  subscribeAction: Subscribe
}

/** Records the name of each Vuex action and mutation as a breadcrumb. Payloads often hold typed text, and are left out. */
export function vuexActions<State>(store: Store<State>, options: StoreOptions<State> = {}): Extension {
  return (host) => {
    attachState(host, 'vuex', () => store.state, options)
    return stopAll([
      store.subscribeAction(({ type }) =>
        host.addBreadcrumb({ type: 'store', message: `dispatch ${type}`, data: { action: type } }),
      ),
      store.subscribe(({ type }) =>
        host.addBreadcrumb({ type: 'store', message: `commit ${type}`, data: { mutation: type } }),
      ),
    ])
  }
}
