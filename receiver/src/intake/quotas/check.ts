import type { Scope } from '../../analysis/frames/artifacts/artifact.ts'
import { groupOf } from '../../platform/environments.ts'
import { askOnce } from '../../platform/ask-once.ts'
import type { Config } from '../../platform/config/schema.ts'
import { HttpError } from '../../platform/http/errors.ts'
import type { Db } from '../../platform/storage/store.ts'
import { QUOTA_SUBJECTS, type Quota } from '../../platform/storage/tables/limits.ts'
import type { Counter, Ledger } from './ledger.ts'

const RETRY_SECONDS = 300

export type QuotaCheck = (
  scope: Scope,
  needs: { isNewIssue: boolean; reports: number },
) => Promise<HttpError | undefined>

/** Limits how fast reports can add environments, releases and issues. One check serves one transaction. */
export function createQuotaCheck(tx: Db, ledger: Ledger, config: Config): QuotaCheck {
  const stored = askOnce<boolean>()
  const admitted = new Set<string>()
  const keyOf = ({ project, environment }: Scope, release?: string) => JSON.stringify([project, environment, release])

  async function isNew(scope: Scope, release?: string): Promise<boolean> {
    const key = keyOf(scope, release)
    return !admitted.has(key) && !(await stored([key], () => isKnown(tx, scope, release)))
  }

  return async (scope, { isNewIssue, reports }) => {
    if (config.rateLimit === 0) return undefined
    const release = scope.release ?? ''
    const needed: Quota[] = []
    if (await isNew(scope, release)) {
      if (scope.environment !== 'production' && (await isNew(scope))) needed.push('newEnvironmentsPerHour')
      needed.push('newReleasesPerHour')
    }
    if (isNewIssue) needed.push('newIssuesPerHour')

    const counters: Counter[] = []
    for (const quota of needed.filter((quota) => config[quota] > 0)) {
      const counter = await ledger.counter(scope.project, counterEnvironment(quota, scope.environment), quota)
      if (counter.used >= config[quota]) {
        ledger.refuse(counter, config[quota], reports)
        return overQuota(counter, config[quota])
      }
      counters.push(counter)
    }
    for (const counter of counters) ledger.add(counter)
    admitted.add(keyOf(scope)).add(keyOf(scope, release))
    return undefined
  }
}

/** New environments that are named like production count under `production`, and all others under the empty name. */
function counterEnvironment(quota: Quota, environment: string): string {
  if (quota !== 'newEnvironmentsPerHour') return environment
  return groupOf(environment) === 'other' ? '' : 'production'
}

/** Whether a report or an upload has named this environment, and this release of it if one is given. */
async function isKnown(tx: Db, { project, environment }: Scope, name?: string): Promise<boolean> {
  const row = await tx
    .selectFrom('releases')
    .select('id')
    .where((eb) => eb.and({ project, environment, name }))
    .limit(1)
    .executeTakeFirst()
  return row !== undefined
}

function overQuota({ quota, environment }: Counter, limit: number): HttpError {
  const where = quota === 'newEnvironmentsPerHour' ? 'for the whole project' : `in the environment "${environment}"`
  const message = `Over the limit of ${limit} new ${QUOTA_SUBJECTS[quota]} an hour ${where} (${quota}).`
  return new HttpError(429, 'quota_exceeded', message, RETRY_SECONDS)
}
