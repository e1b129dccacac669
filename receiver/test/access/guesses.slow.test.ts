import { expect, test } from 'vitest'
import { join, PASSWORD } from '../../../e2e/support/members.ts'
import { MINUTE } from '../../src/time/units.ts'
import { testReceiver } from '../support/receiver.ts'
import { outcomeOf } from './support.ts'

const [WRONG, SLOWED] = ['401 unauthorized', '429 too_many_guesses']

async function guardedReceiver() {
  const clock = { now: Date.now() }
  const receiver = await testReceiver({ rateLimit: 1000, trustProxy: 1 }, () => clock.now)
  const ana = await join(receiver, { name: 'Ana' })
  function signIn(from: number | string, email: string, password = 'a guess') {
    const headers = { 'x-forwarded-for': typeof from === 'number' ? `192.0.2.${from}` : from }
    const body = JSON.stringify({ email, password })
    return outcomeOf(fetch(`${receiver.url}/api/session`, { method: 'POST', headers, body }))
  }
  return { receiver, clock, ana, signIn }
}

const atOnce = async (length: number, ask) => (await Promise.all(Array.from({ length }, (_, n) => ask(n)))).sort()

test('an address gets ten wrong passwords a minute, even all at once', async () => {
  const { clock, ana, signIn } = await guardedReceiver()
  expect(await atOnce(12, (n) => signIn(1, `${n}@shop.example`))).toEqual([...Array(10).fill(WRONG), SLOWED, SLOWED])
  expect([await signIn(1, ana.email, PASSWORD), await signIn(2, ana.email, PASSWORD)]).toEqual([SLOWED, 204])
  clock.now += MINUTE
  expect(await signIn(1, ana.email, PASSWORD)).toBe(204)
})

test('an IPv6 site gets twenty from all its networks', async () => {
  const { ana, signIn } = await guardedReceiver()
  const answers = await atOnce(22, (n) => signIn(`2001:db8:1:${n}::1`, `${n}@shop.example`))
  expect(answers).toEqual([...Array(20).fill(WRONG), SLOWED, SLOWED])
  expect(await signIn('2001:db8:2::1', ana.email, PASSWORD)).toBe(204)
})

test("an email gets twenty from all addresses, whether or not it is a member's, and sessions go on", async () => {
  const { clock, ana, signIn } = await guardedReceiver()
  for (const email of [ana.email, 'nobody@shop.example'])
    expect(await atOnce(21, (n) => signIn(n, email))).toEqual([...Array(20).fill(WRONG), SLOWED])
  expect(await outcomeOf(ana.request('GET', '/api/session'))).toBe(200)
  clock.now += 15 * MINUTE
  expect(await signIn(1, ana.email, PASSWORD)).toBe(204)
})

test('a crowd of sign-ins is turned away instead of queued without end', async () => {
  const { signIn } = await guardedReceiver()
  expect(new Set(await atOnce(60, (n) => signIn(n, `${n}@shop.example`)))).toEqual(new Set([WRONG, '503 overloaded']))
})

test("a disabled member's password is refused as a wrong one is, and works again once they are enabled", async () => {
  const { receiver, ana, signIn } = await guardedReceiver()
  for (const isDisabled of [true, false]) {
    await receiver.request('PATCH', `/api/members/${ana.id}`, { isDisabled })
    expect(await signIn(1, ana.email, PASSWORD)).toBe(isDisabled ? WRONG : 204)
  }
})
