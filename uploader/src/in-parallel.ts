const AT_A_TIME = 4

/** Maps a few items at a time. The first failure stops the rest, and is thrown once none is still running. */
export async function inParallel<Item, Result>(
  items: Item[],
  work: (item: Item, signal: AbortSignal) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = []
  const queue = items.entries()
  const failure = new AbortController()

  async function drain(): Promise<void> {
    for (const [index, item] of queue) {
      if (failure.signal.aborted) return
      results[index] = await work(item, failure.signal)
    }
  }

  await Promise.all(Array.from({ length: AT_A_TIME }, () => drain().catch((error) => failure.abort(error))))
  failure.signal.throwIfAborted()
  return results
}
