import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { pino } from 'pino'
import { expect, onTestFinished } from 'vitest'
import { startInbox } from '../../../e2e/support/inbox.ts'
import { createChannels } from '../../src/alerts/channels/index.ts'
import { compileRules } from '../../src/alerts/rules.ts'
import { checkConfig } from '../../src/platform/config/check.ts'
import { MINUTE } from '../../src/time/units.ts'
import { testClock } from '../support/clock.ts'
import { testReceiver } from '../support/receiver.ts'
import { SAMPLES, write } from './samples.ts'

export function runnerOf(channel, config = {}) {
  const [runner] = createChannels({
    config: checkConfig({ channels: { channel }, ...config }),
    log: pino({ level: 'silent' }),
  })
  return runner
}

/** Gives the failure, if there is one. */
export function sendThrough(channel, content = SAMPLES.new, config = {}) {
  return runnerOf(channel, config).send(write(content))
}

export async function testInbox(options = {}, port = 0) {
  const inbox = await startInbox(options, port)
  onTestFinished(inbox.close)
  return { ...inbox, settings: { smtpUrl: inbox.env.WITNESS_SMTP_URL, mailTo: 'team@shop.example' } }
}

/** An inbox for these people, which refuses each for good while their name is in `refused`. */
export async function pickyInbox(...names) {
  const refused = new Set(names)
  const inbox = await testInbox({
    onRcptTo: ({ address }, _session, done) =>
      done(refused.has(address.split('@')[0]) ? new Error('No such user') : null),
  })
  return { ...inbox, refused, settings: { ...inbox.settings, mailTo: names.map((name) => `${name}@shop.example`) } }
}

/** An HTTP server on loopback that keeps what it is sent. Set `status`, `headers` and `answer` for its replies. */
export async function testEndpoint() {
  const endpoint = { url: '', status: 200, answer: 'ok', headers: {}, requests: [] }
  const server = createServer(async (request, response) => {
    endpoint.requests.push({ headers: request.headers, body: await text(request) })
    response.writeHead(endpoint.status, { location: '/elsewhere', ...endpoint.headers }).end(endpoint.answer)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  endpoint.url = `http://127.0.0.1:${server.address().port}/hooks/path-that-is-secret`
  return endpoint
}

/** A channel of the user's own, which keeps its alerts. Set `fault` to make it throw. */
export function recorder(options = {}) {
  return {
    alerts: [],
    fault: '',
    send(alert) {
      if (this.fault) throw new Error(this.fault)
      this.alerts.push(alert)
    },
    get types() {
      return this.alerts.map(({ type }) => type)
    },
    ...options,
  }
}

/** A receiver with a clock of its own and, unless `config` names channels, a recorder as its only one. */
export async function alerting(config = {}, clock = testClock()) {
  const channel = recorder()
  const channels = config.smtpUrl ? {} : { recorder: channel }
  const receiver = await testReceiver({ channels, digest: false, timeZone: 'UTC', ...config }, clock.now)
  const history = async (query = '') => (await receiver.get(`/api/alerts?limit=200&${query}`)).alerts.reverse()

  /** Moves the clock, and wakes the sender. */
  async function later(milliseconds) {
    clock.advance(milliseconds)
    await receiver.store.write(async (_tx, announce) => announce({ type: 'alerts' }))
  }

  return {
    ...receiver,
    clock,
    channel,
    history,
    /** Runs one of the periodic jobs now. */
    run: (job) => job({ ...receiver.context, rules: compileRules(receiver.context.config.rules) }),
    /** Waits until no alert waits. */
    settled: () => expect.poll(() => history('state=waiting')).toEqual([]),
    later,
    /** Lets time pass in steps, past every pause, until no alert waits. */
    drained: (step = MINUTE) => expect.poll(() => later(step).then(() => history('state=waiting'))).toEqual([]),
    health: async () =>
      Object.fromEntries((await receiver.get('/api/channels')).channels.map((each) => [each.name, each])),
    async setStatus(title, change) {
      const ids = (await receiver.issues()).filter((issue) => issue.title.includes(title)).map(({ id }) => id)
      expect((await receiver.request('PATCH', '/api/issues', { ids, ...change })).status).toBe(200)
    },
  }
}

/** A report of a fault of its own. */
export const fault = (name, fields = {}) => ({ message: String(name), fingerprint: String(name), ...fields })

export async function sendMany(receiver, count, reportOf) {
  for (let start = 0; start < count; start += 100)
    await receiver.send(Array.from({ length: Math.min(100, count - start) }, (_, index) => reportOf(start + index)))
}
