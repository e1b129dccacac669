import { DEFAULT_PROJECT } from '../config/projects.ts'

const NUMBERS = new Intl.NumberFormat('en')

export function number(value: number): string {
  return NUMBERS.format(value)
}

/** `1 report`, `1,200 reports` */
export function counted(count: number, noun: string): string {
  return `${number(count)} ${noun}${count === 1 ? '' : 's'}`
}

/** `production`, or `shop production` outside the default project. */
export function scopeOf({ project, environment }: { project: string; environment: string }): string {
  return project === DEFAULT_PROJECT ? environment : `${project} ${environment}`
}

/** `src/Cart.vue:13`, with as much as is known. */
export function placeOf({ file, line }: { file: string | null; line: number | null }): string {
  return file ? `${file}${line === null ? '' : `:${line}`}` : ''
}

export function formatTime(
  time: string,
  timeZone: string | undefined,
  precision: 'minute' | 'second' = 'minute',
): string {
  return new Date(time).toLocaleString('en-GB', {
    timeZone,
    day: 'numeric',
    month: 'short',
    year: 'numeric',
    hour: '2-digit',
    minute: '2-digit',
    second: precision === 'second' ? '2-digit' : undefined,
    timeZoneName: 'short',
  })
}

/** Joins the parts that are there. */
export function joined(parts: (string | false | null | undefined)[], separator = ' · '): string {
  return parts.filter(Boolean).join(separator)
}
