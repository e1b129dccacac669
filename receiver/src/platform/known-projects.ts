import { setTimeout as pause } from 'node:timers/promises'
import { SECOND } from '../time/units.ts'
import { projectNames } from './config/projects.ts'
import type { Config } from './config/schema.ts'
import type { Db } from './storage/store.ts'

const MIN_RELOAD_INTERVAL = SECOND / 10

/** The projects that exist: those of the config file, and those made in the dashboard. */
export interface KnownProjects {
  /** Reads the database. Inside a write, pass its `tx`. */
  names(tx?: Db): Promise<string[]>
  /** Answers from memory, and reads the database only after a miss. Not for use inside a write. */
  has(name: string): Promise<boolean>
  /** The same, for a project that is known by something derived from its name. */
  find(matches: (name: string) => boolean): Promise<string | undefined>
}

export function createKnownProjects(config: Config, db: Db): KnownProjects {
  // No project is ever removed, so what is remembered stays true.
  const known = new Set(projectNames(config))
  let nextReload: Promise<unknown> | undefined
  let lastReload = -Infinity

  async function names(tx: Db = db): Promise<string[]> {
    const rows = await tx.selectFrom('projects').select('name').orderBy('created_at').orderBy('name').execute()
    const made = rows.map(({ name }) => name)
    for (const name of made) known.add(name)
    return projectNames(config, made)
  }

  // Anyone can name a project, so misses share a query. It starts after each of them came, and so sees a project
  // that another receiver has just made.
  function reload(): Promise<unknown> {
    return (nextReload ??= pause(Math.max(0, lastReload + MIN_RELOAD_INTERVAL - performance.now())).then(() => {
      nextReload = undefined
      lastReload = performance.now()
      return names()
    }))
  }

  return {
    names,
    async has(name) {
      if (!known.has(name)) await reload()
      return known.has(name)
    },
    async find(matches) {
      if (![...known].some(matches)) await reload()
      return [...known].find(matches)
    },
  }
}
