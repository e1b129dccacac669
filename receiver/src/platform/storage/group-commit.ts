import { setImmediate as nextTurn } from 'node:timers/promises'
import { isOutage } from './outage.ts'

/** An ordinary report weighs 1. This many hold the event loop and the write lock for some tens of milliseconds. */
const MAX_GROUP_WEIGHT = 250
const MAX_GATHERING_TURNS = 8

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
 * Commits items in groups, since a durable commit costs about the same for one as for a hundred. A group is what has
 * been queued by the time the commit before it has ended, in the order of arrival.
 */
export function createWriter<Item, Result>(
  commit: (items: Item[]) => Promise<Result[]>,
  weigh: (item: Item) => number = () => 1,
): Writer<Item, Result> {
  const queue: Waiting<Item, Result>[] = []
  let running: Promise<void> | undefined

  async function commitGroup(group: Waiting<Item, Result>[]): Promise<void> {
    try {
      const results = await commit(group.map(({ item }) => item))
      group.forEach(({ resolve }, index) => resolve(results[index]!))
    } catch (error) {
      // Items that were queued meanwhile would meet the same outage.
      if (isOutage(error)) return [...group, ...queue.splice(0)].forEach(({ reject }) => reject(error))
      if (group.length === 1) return group[0]!.reject(error)
      // One item may be at fault. Halving finds it, and lets the others through.
      const half = group.length >> 1
      await commitGroup(group.slice(0, half))
      await commitGroup(group.slice(half))
    }
  }

  function takeGroup(): Waiting<Item, Result>[] {
    let size = 0
    for (let weight = 0; size < queue.length && weight < MAX_GROUP_WEIGHT; size++) weight += queue[size]!.weight
    return queue.splice(0, size)
  }

  /** Waits for as long as each turn of the event loop brings more. Without this, a storm's rate falls by a tenth. */
  async function gather(): Promise<void> {
    for (let turns = 0, seen = 0; queue.length > seen && turns < MAX_GATHERING_TURNS; turns++) {
      seen = queue.length
      await nextTurn()
    }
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
        running ??= run()
      }),
    drain: async () => running,
  }
}
