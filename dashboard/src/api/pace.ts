/** Runs `job` at once if it is idle; otherwise once more, after the run in progress and a pause. */
export function paced(job: () => Promise<unknown>, pauseMs: number): () => void {
  let isBusy = false
  let isWanted = false

  async function run(): Promise<void> {
    isBusy = true
    while (isWanted) {
      isWanted = false
      // A failed run leaves what is shown as it is, and the feed tells of the outage.
      await job().catch(() => undefined)
      await new Promise((resolve) => setTimeout(resolve, pauseMs))
    }
    isBusy = false
  }

  return () => {
    isWanted = true
    if (!isBusy) void run()
  }
}
