import type { ClientOptions } from './options.ts'
import { print } from './print.ts'

let hasSaidSo = false

/** The defaults of a development build, whose errors are a developer's slips unless the app says otherwise. */
export function setDevelopmentDefaults(options: ClientOptions): void {
  // A test that reproduces an issue sets this mark. It reads the reports, and lets none leave the page.
  if (options.enabled === undefined && !options.environment && !('witnessReplay' in globalThis)) {
    options.enabled = false
    if (!hasSaidSo)
      print('warn', 'Vue Witness sends nothing in development. To send reports, set `environment` or `enabled: true`.')
    hasSaidSo = true
  }
  options.environment ||= 'development'
}
