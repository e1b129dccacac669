import { expect } from 'vitest'
import { testReceiver } from '../support/receiver.ts'

export const NOON = Date.parse('2026-03-10T12:00:00Z')
const PATH = '/api/projects/default/performance'

/** A receiver whose clock stands at `clock.now`. */
export async function timingReceiver(config = {}, clock = { now: NOON }) {
  const receiver = await testReceiver(config, () => clock.now)
  const postBatch = (batch: unknown, headers = {}) =>
    fetch(receiver.url + PATH, { method: 'POST', body: JSON.stringify(batch), headers })
  return {
    ...receiver,
    clock,
    postBatch,
    async measure(batch: unknown, headers = {}) {
      expect(await (await postBatch(batch, headers)).json()).toMatchObject({ refused: [] })
    },
    summary: (query = {}) => receiver.get(`${PATH}?${new URLSearchParams(query)}`),
    trend: (query = {}) => receiver.get(`${PATH}/trend?${new URLSearchParams(query)}`),
  }
}

export const timings = (metric: string, values: number[], fields = {}) =>
  values.map((value) => ({ metric, value, route: '/', ...fields }))

export const about = (exact: number) => expect.toSatisfy((value) => Math.abs(value - exact) <= exact * 0.02)
