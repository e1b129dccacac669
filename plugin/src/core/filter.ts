import type { Report } from '@vue-witness/protocol'
import type { ClientOptions } from './options.ts'
import { textField } from './thrown.ts'

export function isWanted({ name, message, data, visit }: Report, thrown: unknown, options: ClientOptions): boolean {
  // vue-router 3 rejects a redundant, redirected or cancelled navigation, though nothing has gone wrong.
  if (data!._isRouter || name === 'NavigationDuplicated') return false
  // The report's message may have had the very word masked that a rule looks for.
  const texts = [message, textField(thrown, 'message') ?? message].flatMap((text) => [text, `${name}: ${text}`])
  // Unlike `test`, `search` keeps no state in a pattern with the `g` flag. An empty rule would match everything.
  const isIgnored = options.ignore?.some(
    (rule) => rule && texts.some((text) => (typeof rule === 'string' ? text.includes(rule) : text.search(rule) >= 0)),
  )
  // A visit's reports are sampled together, so the rate also is the share of failed visits that the receiver hears of.
  // The first eight hex digits of its id are the random number.
  const draw = visit ? parseInt(visit, 16) / 2 ** 32 : Math.random()
  return !isIgnored && draw < (options.sampleRate ?? 1)
}
