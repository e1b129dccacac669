import type { SentCall } from '@vue-witness/protocol'
import { IN_PHP_PACKAGE } from './languages.ts'

const COMPILED_VIEW = /[/\\][a-f\d]{32,40}\.php$/
/** Laravel adds each enclosing template to the message, so the first is the one that failed. */
const TEMPLATE_IN_MESSAGE = /\(View: ([^()]{1,500}\.blade\.php)\)/

/** Puts a Blade template before its compiled file, whose name is a hash. It gets no line, since compiling may add some. */
export function withTemplate(calls: SentCall[], message: string): SentCall[] {
  const index = calls.findIndex(({ file }) => COMPILED_VIEW.test(file ?? ''))
  const file = index < 0 ? undefined : TEMPLATE_IN_MESSAGE.exec(message)?.[1]
  return file ? [...calls.slice(0, index), { file, inApp: !IN_PHP_PACKAGE.test(file) }, ...calls.slice(index)] : calls
}
