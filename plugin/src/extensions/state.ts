import { snapshot } from '../core/snapshot.ts'
import type { Host } from '../extension.ts'

export interface StoreOptions<State> {
  /** Adds the store's state to each report, masked and bounded. A function picks the part to send. */
  state?: boolean | ((state: State) => unknown)
}

export function attachState<State>(host: Host, name: string, read: () => State, { state }: StoreOptions<State>): void {
  host.on('draft', (report) => {
    if (state) report.data = { ...report.data, [name]: snapshot(state === true ? read() : state(read())) }
  })
}
