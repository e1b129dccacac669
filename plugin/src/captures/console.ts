import { patch } from '../browser/hooks.ts'
import { attempt, stopAll, type Stop } from '../core/guard.ts'
import { readLine, stackAbove } from '../core/logger.ts'
import { isPrinting, type ConsoleMethod } from '../core/print.ts'
import type { Host } from '../extension.ts'

const METHODS: ConsoleMethod[] = ['debug', 'log', 'info', 'warn', 'error']

export function watchConsole(host: Host): Stop {
  // Reading a value can run a getter that logs.
  let isReading = false

  function record(level: ConsoleMethod, values: unknown[], stack?: string): void {
    const { breadcrumb, subject, data } = readLine(level, values)
    host.addBreadcrumb(breadcrumb)
    if (level !== 'error') return
    host.warn({
      subject,
      details: { capture: 'console', data, stack },
      explains: (thrown) => values.includes(thrown),
    })
  }

  const watch = (level: ConsoleMethod): Stop =>
    patch(
      console,
      level,
      (original) =>
        function log(...values: unknown[]) {
          if (!isPrinting && !isReading) {
            isReading = true
            attempt(() => record(level, values, level === 'error' ? stackAbove(log) : undefined))
            isReading = false
          }
          original.apply(console, values)
        },
    )

  return stopAll(METHODS.map(watch))
}
