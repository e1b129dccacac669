import { createWitness, latest, type Witness } from '../witness.ts'
import { instanceSetters } from './instance.ts'

interface RunningInstance {
  appContext: { config: { globalProperties: { $witness?: Witness } } }
}

/** What `getCurrentInstance` does, for a client that must also load where there is no Vue to import. */
function followInstances(): () => RunningInstance | null {
  let running: RunningInstance | null = null
  if (typeof document !== 'undefined') instanceSetters<RunningInstance>().push((instance) => (running = instance))
  return () => running
}

const runningInstance = /* @__PURE__ */ followInstances()

/**
 * In `setup` or a hook, the client of that component's app. Anywhere else, the one that was created or installed last.
 * Before there is one, as in a component's unit test, it gives a client that does nothing.
 */
export function useWitness(): Witness {
  const installed = runningInstance()?.appContext.config.globalProperties.$witness
  return installed ?? latest ?? createWitness({ endpoint: '', enabled: false })
}
