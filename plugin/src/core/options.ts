import type { Level, Report } from '@vue-witness/protocol'
import { asFields, chosen, snapshot } from './snapshot.ts'

const NOWHERE = /$^/

type Verdict = Report | null | boolean | void

export interface SharedCaptures {
  /** The props of the component in which an error happened. */
  props?: boolean
}

/** The options that a page and a server share. */
export interface ClientOptions {
  /** The receiver's address, such as `https://errors.example.com`. */
  endpoint: string
  /** @default 'default' */
  project?: string
  /** Defaults to `production`, or in a development build to `development`. */
  environment?: string
  /** In a page, it defaults to the `<meta name="witness-release">` that the bundler plugins write. */
  release?: string
  /**
   * With `false`, nothing is hooked or sent, and every method can still be called. That is the default in a development
   * build that names no `environment`.
   */
  enabled?: boolean
  /** The share of reports to send, from 0 to 1. A visit sends all of its reports or none. @default 1 */
  sampleRate?: number
  /** Drops a report whose `Name: message` contains one of these texts, or matches one of these patterns. */
  ignore?: (string | RegExp)[]
  /**
   * Sees each report last. Change it, return another, or return `null` to drop it. A promise is awaited for 3 seconds.
   * If the hook fails, the report is not sent, and the team is told that it failed.
   */
  beforeSend?: (report: Report, thrown: unknown) => Verdict | PromiseLike<Verdict>
  captures?: SharedCaptures
  /** How many distinct faults are sent in a minute. Repeats are always counted. @default 60 */
  maxFaultsPerMinute?: number
}

export interface CaptureOptions {
  level?: Level
  data?: Record<string, unknown>
  tags?: Record<string, string>
  /** Reports with the same fingerprint form one issue, whatever their stacks say. */
  fingerprint?: string | string[]
  /** What caught it, such as `react`. @default 'manual' */
  capture?: string
}

/** Takes only the known options, since an app may pass `captureError` as a callback that gets other arguments. */
export function manual(options: CaptureOptions | undefined): Partial<Report> {
  // One value that JSON can't carry would hold up the whole queue.
  return {
    capture: chosen(options?.capture ?? 'manual'),
    level: chosen(options?.level),
    // A common word that the user happened to type must not give the fault another issue.
    fingerprint: snapshot(options?.fingerprint, undefined, NOWHERE),
    data: asFields(options?.data),
    tags: asFields(options?.tags),
  }
}

export function projectUrl({ endpoint, project }: ClientOptions): string {
  return `${String(endpoint).replace(/\/+$/, '')}/api/projects/${project || 'default'}`
}
