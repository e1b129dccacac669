import { expect, test } from 'vitest'
import { MINUTE } from '../../src/time/units.ts'
import { alerting } from './support.ts'

const press = (more, message = 'Pressing "Pay €10" does nothing') => ({
  message,
  capture: 'dead-click',
  level: 'warning',
  release: '1.0',
  route: { pattern: '/cart' },
  component: { name: 'ElButton', ancestors: ['Cart', 'App'] },
  ...more,
})

test('a dead control alerts once, at its third visitor, and again if it returns', async () => {
  const receiver = await alerting()
  async function subjectsAfter(...reports) {
    await receiver.send(reports)
    await receiver.settled()
    return receiver.channel.alerts.map(({ subject }) => subject)
  }
  const ada = { user: { id: 'ada' } }
  const early = [{ visit: 'a' }, { visit: 'a' }, { visit: 'b', ...ada }, { visit: 'c', ...ada }]
  expect(await subjectsAfter(...early.map((visitor) => press(visitor)))).toEqual([])

  const third = press({ visit: 'd', release: '1.1' }, 'Pressing "Pay €25" does nothing')
  expect(await subjectsAfter(third)).toEqual(['[production] Pressing "Pay €10" does nothing in Cart'])
  expect(await subjectsAfter(press({ visit: 'e' }))).toHaveLength(1)
  const issues = await receiver.issues()
  expect(issues).toMatchObject([{ level: 'warning', count: 6 }])

  await receiver.request('PATCH', '/api/issues', { ids: [issues[0].id], status: 'resolved' })
  await receiver.later(MINUTE)
  expect((await subjectsAfter(press({ visit: 'f', release: '1.2' })))[1]).toContain('[returned]')
})

test('other controls and routes have other issues, and other warnings never alert', async () => {
  const receiver = await alerting()
  await receiver.send([
    press({ visit: 'a' }),
    press({ visit: 'b' }, 'Pressing "Save" does nothing'),
    press({ visit: 'c', route: { pattern: '/orders' } }),
    ...['a', 'b', 'c', 'd'].map((visit) => ({ message: 'Slow', level: 'warning', visit })),
  ])
  await receiver.settled()
  expect(await receiver.issues()).toHaveLength(4)
  expect(receiver.channel.alerts).toEqual([])
})
