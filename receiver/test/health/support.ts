import { randomUUID } from 'node:crypto'
import { MINUTE } from '../../src/time/units.ts'
import { alerting, fault, sendMany } from '../alerts/support.ts'
import { API, uploadsTo } from '../releases/support.ts'

/** A receiver with a shop's visitors. Each step takes a minute on its clock. */
export async function visitedReceiver(config = {}) {
  const receiver = await alerting(config)
  const post = (message, headers = {}) =>
    fetch(`${receiver.url}${API}/visits`, { method: 'POST', body: JSON.stringify(message), headers })
  const releases = async () => (await receiver.get(`${API}/releases?environment=production`)).releases
  const release = async (name) => (await releases()).find((one) => one.name === name)

  return {
    ...receiver,
    postVisit: post,
    releases,
    release,
    states: async () => Object.fromEntries((await releases()).map(({ name, state }) => [name, state])),
    /** As the README's set-up does, it names no environment. */
    build: (name, place = {}) => uploadsTo(receiver).upload({ release: name, ...place }, name),
    /** `failing` has, by the name of a fault, how many of the visits meet it. */
    async visits(count, name, failing = {}, { route = '/cart', ...fields } = {}) {
      receiver.clock.advance(MINUTE)
      const message = { release: name, first: true, routes: [route], ...fields }
      for (let left = count; left > 0; left -= 50) {
        const answers = await Promise.all(Array.from({ length: Math.min(left, 50) }, () => post(message)))
        if (answers.some(({ status }) => status !== 202)) throw new Error('A visit was refused.')
      }
      for (const [title, times] of Object.entries(failing))
        await sendMany(receiver, times, () =>
          fault(title, { release: name, visit: randomUUID(), route: { pattern: route } }),
        )
      receiver.clock.advance(MINUTE)
    },
    async issue(title) {
      return receiver.get(`/api/issues/${(await receiver.issues()).find((issue) => issue.title === title).id}`)
    },
  }
}
