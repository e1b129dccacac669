import { patch } from '../browser/hooks.ts'
import { stopAll, type Stop } from '../core/guard.ts'
import type { Extension } from '../extension.ts'
import { reportMistake } from './caught.ts'
import { attachState, type StoreOptions } from './state.ts'

type Listener = (step: { type: string }) => void
type Dispatch = (this: unknown, ...action: unknown[]) => unknown

interface Store<State> {
  state: State
  subscribe(listener: Listener): Stop
  subscribeAction(listener: Listener | { error(action: unknown, state: State, error: unknown): void }): Stop
}

/**
 * Records the name of each Vuex action and mutation as a breadcrumb, and reports a programming error that leaves an
 * action, even if its caller catches it. Payloads often hold typed text, and are left out.
 */
export function vuexActions<State>(store: Store<State>, options: StoreOptions<State> = {}): Extension {
  return (host) => {
    attachState(host, 'vuex', () => store.state, options)
    return stopAll([
      store.subscribeAction(({ type }) =>
        host.addBreadcrumb({ type: 'store', message: `dispatch ${type}`, data: { action: type } }),
      ),
      // Vuex 3.0 would call this object, and throw into the app. `hasModule` came in 3.2.
      'hasModule' in store &&
        store.subscribeAction({ error: (_action, _state, error) => reportMistake(host, error, 'action') }),
      // Vuex tells its subscribers only of an action's rejection, and not of what it throws at once.
      patch(
        store as unknown as { dispatch: Dispatch },
        'dispatch',
        (dispatch) =>
          function (...action) {
            try {
              return dispatch.apply(this, action)
            } catch (error) {
              reportMistake(host, error, 'action')
              throw error
            }
          },
      ),
      store.subscribe(({ type }) =>
        host.addBreadcrumb({ type: 'store', message: `commit ${type}`, data: { mutation: type } }),
      ),
    ])
  }
}
