import { TEST_ERROR } from '@vue-witness/protocol'
import { expect, test } from 'vitest'
import { API, uploadsTo } from '../releases/support.ts'
import { testReceiver } from '../support/receiver.ts'

const NOTHING = { upload: null, visit: null, report: null }

test("a project's first upload, visit and report each count alone, and a test error counts as none", async () => {
  const receiver = await testReceiver({ projects: { shop: {} } })
  const arrivals = () => receiver.get(`${API}/arrivals`)
  await receiver.send(TEST_ERROR)
  expect(await arrivals()).toEqual(NOTHING)

  await uploadsTo(receiver).upload({ release: 'r1' }, 'cart')
  const upload = { release: 'r1' }
  expect(await arrivals()).toEqual({ ...NOTHING, upload })

  await receiver.send({ message: 'no total', release: 'r1' })
  await receiver.send({ message: 'a later one' })
  const report = { issueId: 2, title: 'no total' }
  expect(await arrivals()).toEqual({ ...NOTHING, upload, report })

  await receiver.request('POST', `${API}/visits`, { first: true, environment: 'uat' })
  await expect.poll(arrivals).toEqual({ upload, report, visit: { environment: 'uat' } })
  expect(await receiver.get('/api/projects/shop/arrivals')).toEqual(NOTHING)
  expect((await receiver.request('GET', '/api/projects/none/arrivals')).status).toBe(404)
})
