import {
  createSturdyMask,
  MAX_BATCH_TIMINGS,
  NAMED_METRICS,
  PAGE_METRICS,
  type NamedMetric,
} from '@vue-witness/protocol'
import { z } from 'zod'
import { pageOf } from '../analysis/page.ts'
import { describeProblem } from '../platform/describe-problem.ts'
import { HttpError } from '../platform/http/errors.ts'
import { cleanName, cleanRelease } from '../text/clean.ts'
import { DAY } from '../time/units.ts'
import { histogramOf } from './histogram.ts'
import type { Sketch } from './sketch.ts'
import type { Measurement } from './tally.ts'

const MAX_BYTES = 2 ** 40
const MIN_SAMPLE_RATE = 0.0001
const MAX_URL_LENGTH = 2048
const ORIGIN = /^[\w+.-]+:\/\/(?:[^/?#]*@)?([^/?#]*)/

const maskSecrets = createSturdyMask()

export const metricSchema = z.enum([...PAGE_METRICS, ...NAMED_METRICS])

export function isNamed(metric: string): metric is NamedMetric {
  return (NAMED_METRICS as readonly string[]).includes(metric)
}

const timingSchema = z
  .object({
    metric: metricSchema,
    value: z.number().min(0).max(MAX_BYTES).describe('Milliseconds, but bytes for `memory` and a score for `cls`'),
    route: z.string().nullish().describe("The page's route pattern, or its URL"),
    name: z.string().nullish().describe('For `request`, `server` and `step`'),
  })
  .refine(({ metric, value }) => metric === 'memory' || value <= DAY, { path: ['value'], error: 'is over a day' })
  .refine(({ metric, name }) => !isNamed(metric) || cleanName(name ?? ''), {
    path: ['name'],
    error: 'is needed for this metric',
  })

const label = z.union([z.string(), z.number()], { error: 'expected string' }).nullish()
const envelopeSchema = z.object({
  environment: label,
  release: label,
  sampleRate: z.number().gt(0).max(1).nullish(),
  views: z.array(z.unknown()).max(MAX_BATCH_TIMINGS).nullish(),
  timings: z.array(z.unknown()).max(MAX_BATCH_TIMINGS).nullish(),
})

export const batchSchema = envelopeSchema.extend({
  views: z.array(z.string()).max(MAX_BATCH_TIMINGS).nullish().describe('The route of each page view'),
  timings: z.array(timingSchema).max(MAX_BATCH_TIMINGS).nullish(),
})

export interface Batch {
  environment: string
  measurements: Measurement[]
  /** Why each of the others was left out. */
  refused: HttpError[]
}

/** Checks and cleans a batch. A bad view or timing is left out, and harms no other. */
export function readBatch(body: unknown, visitor: Sketch): Batch {
  const checked = envelopeSchema.safeParse(body)
  if (!checked.success) throw refusalOf(checked.error.issues[0]!)
  const sent = checked.data
  const environment = cleanName(String(sent.environment ?? '')) || 'production'
  const release = cleanRelease(sent.release)
  const refused: HttpError[] = []

  function read<T>(field: 'views' | 'timings', schema: z.ZodType<T>, measure: (item: T) => Measurement): Measurement[] {
    return (sent[field] ?? []).flatMap((item, index) => {
      const { data, error } = schema.safeParse(item)
      const issue = error?.issues[0]
      if (!issue) return measure(data as T)
      refused.push(refusalOf({ ...issue, path: [field, index, ...issue.path] }))
      return []
    })
  }

  const weight = 1 / Math.max(sent.sampleRate ?? 1, MIN_SAMPLE_RATE)
  const views = read('views', z.string(), (route) => {
    return {
      environment,
      release,
      count: 1,
      metric: 'view',
      route: routeOf(route),
      name: '',
      total: weight,
      sketch: visitor,
    }
  })
  const timings = read('timings', timingSchema, ({ metric, value, ...timing }) => {
    const name = metric === 'request' ? requestOf(timing.name!) : isNamed(metric) ? labelOf(timing.name!) : ''
    return {
      environment,
      release,
      count: 1,
      metric,
      route: routeOf(timing.route ?? ''),
      name,
      total: value,
      sketch: histogramOf(value),
    }
  })
  return { environment, measurements: [...views, ...timings], refused }
}

function refusalOf(problem: z.core.$ZodIssue): HttpError {
  return new HttpError(400, 'invalid_batch', describeProblem(problem))
}

function routeOf(patternOrUrl: string): string {
  const route = patternOrUrl.slice(0, MAX_URL_LENGTH)
  return labelOf(ORIGIN.test(route) ? pageOf(route) : route)
}

// A pattern may hold a `?`, so a query can't be cut off. Its secrets are masked instead.
function labelOf(text: string): string {
  return cleanName(maskSecrets(text.slice(0, MAX_URL_LENGTH)))
}

/** `get https://api.example/orders/17?full=1` is `GET api.example/orders/:id`. */
function requestOf(name: string): string {
  const [, method = 'GET', url = ''] = /^\s*(?:([a-z]+) +)?(.*)/is.exec(name.slice(0, MAX_URL_LENGTH))!
  return cleanName(`${method.toUpperCase()} ${ORIGIN.exec(url)?.[1] ?? ''}${pageOf(url)}`)
}
