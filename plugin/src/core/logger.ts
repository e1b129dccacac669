import type { Breadcrumb } from '@vue-witness/protocol'
import { attempt } from './guard.ts'
import { print } from './print.ts'
import { isError, toText } from './snapshot.ts'

/** Prints in development. Elsewhere each line is a breadcrumb, and `error` also makes a report. */
export type Logger = Record<'debug' | 'info' | 'warn' | 'error', (...values: unknown[]) => void>

/** What a console or logger was given, as a breadcrumb and as something to report. */
export interface Line {
  breadcrumb: Breadcrumb
  /** The error among the values, or else their text. */
  subject: unknown
  data?: { logged: string }
}

export function readLine(level: string, values: unknown[]): Line {
  const message = values.map(toText).join(' ')
  const error = values.find(isError)
  return {
    breadcrumb: { type: 'console', message, data: { level } },
    subject: error ?? message,
    data: error && values.length > 1 ? { logged: message } : undefined,
  }
}

/** The stack of the call to `callee`, with none of our frames, in engines that can give it. */
export function stackAbove(callee: (...values: never[]) => unknown): string | undefined {
  const holder: { stack?: string } = {}
  Error.captureStackTrace?.(holder, callee)
  return holder.stack
}

export function createLogger(
  environment: string,
  addBreadcrumb: (breadcrumb: Breadcrumb) => void,
  report: (line: Line, stack?: string) => void,
): Logger {
  // Bundlers replace this expression. Without one, `process` is not defined.
  const isDevelopment = environment === 'development' || attempt(() => process.env.NODE_ENV) === 'development'
  const method = (level: keyof Logger) =>
    function log(...values: unknown[]): void {
      if (isDevelopment) return print(level, ...values)
      attempt(() => {
        const line = readLine(level, values)
        if (level === 'error') report(line, stackAbove(log))
        addBreadcrumb(line.breadcrumb)
      })
    }
  return { debug: method('debug'), info: method('info'), warn: method('warn'), error: method('error') }
}
