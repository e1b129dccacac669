import { setImmediate as nextTurn } from 'node:timers/promises'
import { isOutage } from './outage.ts'

/** An ordinary report weighs 1. This many hold the event loop and the write lock for some tens of milliseconds. */
const MAX_GROUP_WEIGHT = 250
const MAX_GATHERING_TURNS = 8
const MAX_WAIT_FOR_COMPANY_MS = 25

interface Waiting<Item, Result> {
  item: Item
  weight: number
  resolve(result: Result): void
  reject(error: unknown): void
}

export interface Writer<Item, Result> {
  /** Settles once the item's group has been committed. */
  add(item: Item): Promise<Result>
  /** Settles once nothing waits. */
  drain(): Promise<void>
}

/**
 * Commits items in groups, since a durable commit costs about the same for one as for a hundred. A group closes at
 * the first turn of the event loop that adds nothing to it. Right after a commit it also waits until that commit's items
 * have been replaced, for no longer than the commit took. So a lone sender never waits for company.
 */
export function createWriter<Item, Result>(
  commit: (items: Item[]) => Promise<Result[]>,
  weigh: (item: Item) => number = () => 1,
): Writer<Item, Result> {
  let queue: Waiting<Item, Result>[] = []
  let running: Promise<void> | undefined
  let company = { size: 0, until: 0 }
  let onAdded: (() => void) | undefined

  async function commitGroup(group: Waiting<Item, Result>[]): Promise<void> {
    try {
      const start = performance.now()
      const results = await commit(group.map(({ item }) => item))
      const end = performance.now()
      company = { size: group.length + queue.length, until: end + Math.min(end - start, MAX_WAIT_FOR_COMPANY_MS) }
      group.forEach(({ resolve }, index) => resolve(results[index]!))
    } catch (error) {
      // Those that came meanwhile would only wait for the same answer.
      if (isOutage(error)) return [...group, ...queue.splice(0)].forEach(({ reject }) => reject(error))
      if (group.length === 1) return group[0]!.reject(error)
      // One item may be at fault. Halving finds it, and lets the others through.
      const half = group.length >> 1
      await commitGroup(group.slice(0, half))
      await commitGroup(group.slice(half))
    }
  }

  function hasCompany(): boolean {
    if (queue.length >= company.size || performance.now() >= company.until) return true
    return queue.reduce((sum, { weight }) => sum + weight, 0) >= MAX_GROUP_WEIGHT
  }

  function awaitCompany(): Promise<void> {
    return new Promise((arrived) => {
      const timer = setTimeout(arrived, Math.max(0, company.until - performance.now()))
      onAdded = () => hasCompany() && arrived(clearTimeout(timer))
    })
  }

  async function gather(): Promise<void> {
    if (!hasCompany()) await awaitCompany()
    onAdded = undefined
    for (let turns = 0, seen = 0; queue.length > seen && turns < MAX_GATHERING_TURNS; turns++) {
      seen = queue.length
      await nextTurn()
    }
  }

  /** The oldest item and the lightest others, so that a heavy one neither starves nor holds up the light. */
  function takeGroup(): Waiting<Item, Result>[] {
    const taken = new Set(queue.slice(0, 1))
    let room = MAX_GROUP_WEIGHT
    for (const waiting of queue.slice(1).sort((one, other) => one.weight - other.weight)) {
      room -= waiting.weight
      if (room < 0) break
      taken.add(waiting)
    }
    const group = queue.filter((waiting) => taken.has(waiting))
    queue = queue.filter((waiting) => !taken.has(waiting))
    return group
  }

  async function run(): Promise<void> {
    while (queue.length > 0) {
      await gather()
      await commitGroup(takeGroup())
    }
    running = undefined
  }

  return {
    add: (item) =>
      new Promise((resolve, reject) => {
        queue.push({ item, weight: weigh(item), resolve, reject })
        onAdded?.()
        running ??= run()
      }),
    drain: async () => running,
  }
}
