import { expect } from 'vitest'

/** Samples and counts of users may lag behind a write that touches many issues, or a large one. */
export async function choresDone({ store }) {
  await expect.poll(() => store.db.selectFrom('chores').selectAll().execute()).toEqual([])
}
