import type { Breadcrumb } from '@vue-witness/protocol'
import { listen } from '../browser/hooks.ts'
import { attempt, stopAll, type Stop } from '../core/guard.ts'
import type { Host } from '../extension.ts'
import type { WriterOf } from '../vue/writer.ts'
import { watchSignsOfLife } from './signs-of-life.ts'

/** Two may be a double click. */
const MIN_PRESSES = 3
const CONTROL = 'a,button,[role=button],[role=menuitem],[role=tab],[role=switch]'
/** A link is the browser's to follow. The others say that there is nothing to do. */
const EXCUSED =
  'a[href]:not([href="#"],[href^=javascript]),[aria-disabled=true],[aria-selected=true],[aria-current],[aria-pressed=true],[aria-busy=true]'
const EXCUSED_CLASS = /(^|[ _-])(active|selected|current|disabled|loading)( |$)/

/** Setting a field's value changes nothing that an observer sees. */
function readFields(): string {
  let state = ''
  for (const field of document.querySelectorAll<HTMLInputElement>('input,textarea,select'))
    state += field.value + field.checked
  return state
}

/** Reports a control that is pressed again and again, when nothing has followed for `patience` milliseconds. */
export function watchDeadClicks(host: Host, patience: number, writerOf: WriterOf): Stop {
  /** Those that have done something, or been reported. A second press of "Reset" rightly does nothing. */
  const settled = new WeakSet<Element>()
  let doubt: { control: Element; presses: number; fields: string; stop: Stop } | undefined
  let timer: ReturnType<typeof setTimeout> | undefined
  let step: Breadcrumb | undefined

  function forget(): void {
    clearTimeout(timer)
    doubt?.stop()
    doubt = undefined
  }

  function settle(): void {
    if (doubt) settled.add(doubt.control)
    forget()
  }

  function judge(): void {
    const { control, presses, fields } = doubt!
    if (fields !== readFields()) return settle()
    if (presses < MIN_PRESSES) return forget()
    settle()
    const name = step?.data?.text ? `"${step.data.text}"` : (step?.message ?? control.localName)
    host.capture(`Pressing ${name} does nothing`, {
      capture: 'dead-click',
      level: 'warning',
      component: writerOf(control),
    })
  }

  function onClick(event: Event): void {
    const control = (event.composedPath() as Element[]).find((node) => node.matches?.(CONTROL))
    if (control !== doubt?.control) forget()
    if (!control || settled.has(control) || control.closest(EXCUSED)) return
    if (EXCUSED_CLASS.test(`${control.className} ${control.parentElement?.className}`)) return
    const fields = readFields()
    doubt ??= { control, presses: 0, fields, stop: watchSignsOfLife(control, settle) }
    if (fields !== doubt.fields) return settle()
    doubt.presses++
    clearTimeout(timer)
    timer = setTimeout(attempt, patience, judge)
  }

  host.on('breadcrumb', (added) => (added.type === 'click' ? (step = added) : settle()))
  // A handler that throws is reported as that.
  host.on('draft', settle)
  return stopAll([listen(self, 'click', onClick), forget])
}
