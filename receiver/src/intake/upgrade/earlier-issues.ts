import { aliasKeys } from '../../analysis/grouping/likeness.ts'
import { findByFingerprint } from '../../issues/identity.ts'
import { isErrorLevel } from '../../issues/issue.ts'
import { insertRows } from '../../platform/storage/bulk.ts'
import type { Db, Store } from '../../platform/storage/store.ts'
import type { ChooseFingerprint } from '../analyse/analyser.ts'
import { likenessKey } from './read-issues.ts'

/**
 * Gives a new report the fingerprint of the issue that earlier grouping rules made for its fault, if there is one.
 * No migration can replace this lookup: a new report may hold facts that the stored ones lack, so its fingerprint can't
 * be known in advance. Call it once those issues have been read. It gives nothing for a database that has none.
 */
export async function keepEarlierFingerprints(store: Store): Promise<ChooseFingerprint | undefined> {
  if (!(await store.db.selectFrom('likenesses').select('key').limit(1).executeTakeFirst())) return undefined

  return async (head, { fault, rules }, fingerprint) => {
    const aliases = aliasKeys(fault, rules, fingerprint)
    const sure = aliases.sure.map((key) => likenessKey(head, key))
    const keys = [...sure, ...aliases.guesses.map((key) => likenessKey(head, key))]
    const match = await bestMatch(store.db, keys)
    if (!match?.is_guess) return match?.fingerprint ?? fingerprint
    if (await findByFingerprint(store.db, head, fingerprint)) return fingerprint

    // An earlier issue may hold several faults. The first that fits a guess keeps it, and the others get new issues.
    return store.write(async (tx) => {
      const current = await bestMatch(tx, keys)
      if (!current?.is_guess) return current?.fingerprint ?? fingerprint
      const { issue_id } = current
      await tx.deleteFrom('likenesses').where('issue_id', '=', issue_id).where('is_guess', '=', 1).execute()
      const rows = sure.map((key) => ({ key, issue_id, is_guess: 0 }))
      await insertRows(tx, 'likenesses', rows, 'on conflict do nothing')
      return current.fingerprint
    })
  }
}

/** By the first key that any issue has. Of several issues, one that has alerted comes first, and then the oldest. */
async function bestMatch(db: Db, keys: string[]) {
  const rows = await db
    .selectFrom('likenesses')
    .innerJoin('issues', 'issues.id', 'likenesses.issue_id')
    .select(['key', 'issue_id', 'is_guess', 'fingerprint', 'level'])
    .where('key', 'in', keys)
    .orderBy('issue_id')
    .execute()
  const closest = keys.map((key) => rows.filter((row) => row.key === key)).find((alike) => alike.length > 0)
  return closest?.find(({ level }) => isErrorLevel(level)) ?? closest?.[0]
}
