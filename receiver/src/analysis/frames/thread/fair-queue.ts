/** Whom work is done for. Addresses take turns, and so do the reports of one address. */
export interface Asker {
  address: string
  report: object
}

export interface FairQueue<Item> {
  add(asker: Asker, item: Item): void
  /** All that waits, with an item of each asker before a second of any. The next call starts with another asker. */
  deal(): Item[]
  /** Keeps the items that are still to do. */
  keep(isWaiting: (item: Item) => boolean): void
  isEmpty(): boolean
}

export function createFairQueue<Item>(): FairQueue<Item> {
  const byAddress = new Map<string, Map<object, Item[]>>()

  return {
    add({ address, report }, item) {
      const byReport = byAddress.get(address) ?? new Map<object, Item[]>()
      const items = byReport.get(report) ?? []
      items.push(item)
      byAddress.set(address, byReport.set(report, items))
    },
    deal() {
      const dealt = interleave([...byAddress.values()].map((byReport) => interleave([...byReport.values()])))
      const [leader] = byAddress.values()
      if (leader) rotate(leader)
      rotate(byAddress)
      return dealt
    },
    keep(isWaiting) {
      for (const [address, byReport] of byAddress) {
        for (const [report, items] of byReport) {
          const left = items.filter(isWaiting)
          if (left.length > 0) byReport.set(report, left)
          else byReport.delete(report)
        }
        if (byReport.size === 0) byAddress.delete(address)
      }
    },
    isEmpty: () => byAddress.size === 0,
  }
}

function interleave<Item>(lists: Item[][]): Item[] {
  const all: Item[] = []
  for (let place = 0; lists.length > 0; place++) {
    for (const list of lists) all.push(list[place]!)
    lists = lists.filter(({ length }) => length > place + 1)
  }
  return all
}

function rotate<Key, Value>(map: Map<Key, Value>): void {
  const [first] = map
  if (first && map.delete(first[0])) map.set(...first)
}
