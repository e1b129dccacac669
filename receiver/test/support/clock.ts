/** A clock that moves only when told. */
export function testClock(start = Date.UTC(2026, 5, 1, 12, 30)) {
  let time = start
  return { now: () => time, advance: (milliseconds: number) => void (time += milliseconds) }
}
