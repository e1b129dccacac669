import { DummyDriver, Kysely, type CompiledQuery, type Dialect, type QueryResult } from 'kysely'
import { createGate } from '../../../time/gate.ts'
import type { Db, Store } from '../store.ts'

/** More would take the connections and cores that reports need. */
const LANES = 2
/** So jobs that fall due together leave a lane for the dashboard, and a core for reports. */
const LANES_FOR_JOBS = 1

type Ask = (query: CompiledQuery) => Promise<QueryResult<unknown>>

export interface Scans extends Pick<Store, 'scan' | 'jobScan'> {
  /** Settles once no scan runs or waits. */
  drain(): Promise<void>
}

/** Lets only a few of the queries that `ask` answers run at once. */
export function inLanes(dialect: Dialect, ask: Ask): Scans {
  const [ofAll, ofJobs] = [createGate(LANES), createGate(LANES_FOR_JOBS)]
  const pending = new Set<Promise<unknown>>()
  const inTurn: Ask = (query) => ofAll.pass(query, 1, () => ask(query))

  function through(run: Ask): Db {
    const connection = {
      executeQuery(query: CompiledQuery) {
        const result = run(query)
        pending.add(result)
        return result.finally(() => pending.delete(result))
      },
    }
    return new Kysely({
      dialect: {
        createDriver: () => Object.assign(new DummyDriver(), { acquireConnection: async () => connection }),
        createAdapter: () => dialect.createAdapter(),
        createQueryCompiler: () => dialect.createQueryCompiler(),
        createIntrospector: (db) => dialect.createIntrospector(db),
      },
    })
  }

  return {
    scan: through(inTurn),
    jobScan: through((query) => ofJobs.pass(query, 1, () => inTurn(query))),
    async drain() {
      while (pending.size > 0) await Promise.allSettled(pending)
    },
  }
}
