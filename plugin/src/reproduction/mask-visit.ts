import { isSecretKey, type RecordedAnswer, type RecordedStep, type Recording } from '@vue-witness/protocol'
import type { IsInCode } from './code.ts'
import { createMask } from './mask.ts'
import type { Step, Visit } from './tape.ts'

/** Puts stand-ins in the place of all that could be private. */
export async function maskVisit(
  visit: Visit,
  message: string,
  isInCode: IsInCode,
  typed: string[],
): Promise<Recording> {
  const mask = createMask(isInCode, typed)

  function maskAnswer(answer: RecordedAnswer): RecordedAnswer {
    const { url, operation, body } = answer
    return {
      ...answer,
      url: mask.url(url),
      operation: operation && mask.text(operation),
      body: body && mask.text(body),
    }
  }

  function maskStep({ action, value, locators }: Step): RecordedStep {
    const locator = locators?.find(({ testId, name = testId }) => !name || mask.text(name) === name)
    return {
      action,
      locator: locator && { ...locator, css: locator.css && mask.name(locator.css) },
      value: value && (action === 'fill' ? mask.entry(value) : action === 'navigate' ? mask.url(value) : value),
    }
  }

  const maskStorage = (entries: [string, string][]): [string, string][] =>
    entries.map(([key, value]) => [mask.name(key), mask.text(value, isSecretKey(key), key)])

  const events: Recording['events'] = []
  for (const event of visit.events) {
    events.push('url' in event ? maskAnswer(event) : maskStep(event))
    // One answer at a time, so that the page stays responsive.
    if ('body' in event) await new Promise((resolve) => setTimeout(resolve))
  }
  return {
    ...visit,
    url: mask.url(visit.url),
    cookies: visit.cookies.map(mask.url),
    localStorage: maskStorage(visit.localStorage),
    sessionStorage: maskStorage(visit.sessionStorage),
    events,
    message: mask.message(message),
  }
}
