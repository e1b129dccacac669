import { attempt, stopAll } from '../core/guard.ts'
import type { Extension } from '../extension.ts'
import { watchMount } from '../vue/mount.ts'
import { createRecorder, type Recorder } from './recorder.ts'
import { sinceShown } from './load.ts'
import { watchViews } from './views.ts'
import { watchVitals } from './vitals.ts'

export interface PagePerformanceOptions {
  /** The share of page loads to measure, from 0 to 1. @default 1 */
  sampleRate?: number
}

export interface PagePerformance extends Extension {
  /**
   * Times one of the app's own steps, until the function that it returns is called.
   *
   * @example
   * const done = speed.startStep('checkout')
   * await pay()
   * done()
   */
  startStep(name: string): () => void
}

/** Measures page loads, web vitals, route changes and API calls, and sends them when the page is hidden. */
export function pagePerformance({ sampleRate = 1 }: PagePerformanceOptions = {}): PagePerformance {
  let running: Recorder | undefined

  const extension: Extension = (host) => {
    if (Math.random() >= sampleRate) return
    const recorder = (running = createRecorder(host, Math.min(sampleRate, 1)))
    host.on('request', ({ method, url, status, duration }) => {
      const name = `${method} ${url.replace(`${location.origin}/`, '/').split(/[?#]/)[0]}`
      if (status) recorder.add('request', duration, performance.now() - duration, name)
    })
    watchVitals(recorder)
    return stopAll([
      watchViews(host, recorder),
      watchMount(host, () => recorder.add('firstRender', sinceShown(performance.now()), 0)),
      recorder.stop,
    ])
  }

  function startStep(name: string): () => void {
    let start = running && performance.now()
    return () => {
      if (start) attempt(() => running!.add('step', performance.now() - start!, start!, name))
      start = undefined
    }
  }

  return Object.assign(extension, { startStep })
}
