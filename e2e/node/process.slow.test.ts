import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { runNode } from '../support/run-node.ts'
import { NODE_ENTRY, startSink } from './support.ts'
import { freePort } from '../support/ports.ts'
import { scratchFolder } from '../support/scratch.ts'

let sink: Awaited<ReturnType<typeof startSink>>
beforeAll(async () => {
  sink = await startSink()
})
afterAll(() => sink.close())

let projects = 0

/**
 * Runs a program in a child process, with the client on. `code` has the options that JSON can't carry.
 * `runPlain` runs it again with the client off.
 */
async function run(
  program: string,
  { flags = [] as string[], endpoint = sink.url, options = {}, code = '', env = {} } = {},
) {
  const project = `process-${projects++}`
  const file = join(scratchFolder(), 'app.cjs')
  const settings = JSON.stringify({ endpoint, project, ...options })
  writeFileSync(
    file,
    `const witness = require(${JSON.stringify(NODE_ENTRY)}).createWitness({ ...${settings}, enabled: !process.env.OFF, ${code} })\n${program}`,
  )
  return {
    file,
    ending: await runNode([...flags, file], env),
    reports: sink.reports(project),
    runPlain: () => runNode([...flags, file], { ...env, OFF: '1' }),
  }
}

const LATER = `setTimeout(() => console.log('still running'), 50);`
const THROW = `${LATER} setImmediate(() => { throw new Error('boom') })`
const REJECT = `${LATER} Promise.reject(new Error('boom'))`
const listen = (event: string, body: string) => `process.on('${event}', (error) => { ${body} });`

describe('the process ends as it does without the client, and the fault is reported once', () => {
  test.each([
    ['an uncaught exception', THROW, 1, 'process', 'fatal'],
    ['a throw while the app loads', `throw new Error('boom')`, 1, 'process', 'fatal'],
    ['an unhandled rejection', REJECT, 1, 'rejection', 'fatal'],
    ['a rejection with a string', `Promise.reject('boom')`, 1, 'rejection', 'fatal'],
    [
      'an app that carries on',
      listen('uncaughtException', 'console.log(error.message)') + THROW,
      0,
      'process',
      'error',
    ],
    ['an app that exits at once', listen('uncaughtException', 'process.exit(9)') + THROW, 9, 'process', 'error'],
    ['an app that throws it again', listen('uncaughtException', 'throw error') + THROW, 7, 'process', 'error'],
    ['an app that hears rejections', listen('unhandledRejection', 'console.log(1)') + REJECT, 0, 'rejection', 'error'],
    ['an exit listener that exits', listen('exit', 'process.exit(4)') + THROW, 4, 'process', 'fatal'],
    ['a report, then process.exit()', `witness.captureError('boom'); process.exit(3)`, 3, 'manual', 'error'],
    ['a report, then the end of the program', `witness.captureError('boom')`, 0, 'manual', 'error'],
    ['a report from an exit listener', listen('exit', `witness.captureError('boom')`), 0, 'manual', 'error'],
  ])('%s', async (_name, code, exitCode, capture, level) => {
    const { ending, reports, runPlain } = await run(code)
    expect(ending).toEqual({ ...(await runPlain()), code: exitCode })
    expect(reports).toMatchObject([{ message: 'boom', capture, level }])
    expect(reports[0].count).toBeUndefined()
  })

  test.each([
    ['strict', 1, 'fatal'],
    ['warn', 0, 'error'],
    ['warn-with-error-code', 1, 'error'],
    ['none', 0, 'error'],
  ])('a rejection under --unhandled-rejections=%s', async (mode, code, level) => {
    const { ending, reports, runPlain } = await run(REJECT, { flags: [`--unhandled-rejections=${mode}`] })
    expect(ending).toEqual({ ...(await runPlain()), code })
    expect(reports).toMatchObject([{ message: 'boom', level }])
  })
})

test('a report says where, on what, and in which release', async () => {
  const { reports, file } = await run(`witness.setTag('region', 'eu')\n${THROW}`, { env: { WITNESS_RELEASE: '2.1.0' } })
  expect(reports).toMatchObject([
    {
      stack: expect.stringContaining(`${file}:3:`),
      userAgent: `Node.js/${process.versions.node} (${process.platform})`,
      release: '2.1.0',
      tags: { region: 'eu' },
    },
  ])
})

test.each([
  ['development', 'failed'],
  ['production', 'rendered'],
])('a server-side render in %s ends as it does without the client', async (NODE_ENV, outcome) => {
  const { ending, reports, runPlain } = await run(
    `const load = require('node:module').createRequire(${JSON.stringify(NODE_ENTRY)})
    const app = load('vue').createSSRApp({ setup() { throw new Error('boom') }, render: () => 'page' }).use(witness)
    load('vue/server-renderer').renderToString(app).then(() => 'rendered', () => 'failed').then(console.log)`,
    { env: { NODE_ENV } },
  )
  expect([ending.stdout, (await runPlain()).stdout]).toEqual([`${outcome}\n`, `${outcome}\n`])
  expect(reports).toMatchObject([{ message: 'boom', capture: 'vue' }])
})

test('more reports than fit in one request all leave with the process', async () => {
  const { reports } = await run(`for (let n = 0; n < 50; n++) witness.captureError(n + 'x'.repeat(4000))`)
  expect(new Set(reports.map(({ id }) => id)).size).toBe(50)
})

test('a crash is unchanged when the receiver is down', async () => {
  const { ending, runPlain } = await run(THROW, { endpoint: `http://127.0.0.1:${await freePort()}` })
  expect(ending).toEqual({ ...(await runPlain()), code: 1 })
})

test('a receiver that never answers does not keep a crashed process', async () => {
  const { ending, reports } = await run(THROW, { endpoint: `${sink.url}/silent` })
  expect(ending).toMatchObject({ code: 1, stdout: '' })
  expect(reports).toHaveLength(1)
})

test('a module that NODE_OPTIONS preloads is not run again for the last reports', async () => {
  const preload = join(scratchFolder(), 'preload.cjs')
  writeFileSync(preload, `if (!process.argv[1]) process.exit()`)
  const { reports } = await run(THROW, { env: { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` } })
  expect(reports).toHaveLength(1)
})

describe('an async beforeSend', () => {
  const withHook = (body: string) => ({ code: `async beforeSend(report) { ${body} }` })
  const scrubs = withHook(`await new Promise((resolve) => setTimeout(resolve, 20)); report.message = 'scrubbed'`)
  const failure = { message: expect.stringContaining('beforeSend'), userAgent: expect.stringContaining('Node.js') }

  test.each([
    ['an uncaught exception', `throw new Error('boom')`, 1],
    ['an unhandled rejection', `Promise.reject(new Error('boom'))`, 1],
    ['the end of the program', `witness.captureError(new Error('boom'))`, 0],
    ['close', `witness.captureError(new Error('boom')); witness.close().then(() => process.exit(3))`, 3],
  ])('is awaited at %s', async (_name, code, exitCode) => {
    const { ending, reports } = await run(listen('uncaughtExceptionMonitor', `console.log('heard')`) + code, scrubs)
    expect(ending).toMatchObject({ code: exitCode, stdout: exitCode === 1 ? 'heard\n' : '' })
    expect(ending.stderr.includes('Error: boom')).toBe(exitCode === 1)
    expect(reports).toMatchObject([{ message: 'scrubbed' }])
    expect(reports[0].count).toBeUndefined()
    expect(JSON.stringify(reports)).not.toContain('boom')
  })

  test.each([
    [
      'never settles',
      `setInterval(() => {}, 100); throw new Error('boom')`,
      withHook('await new Promise(() => {})'),
      1,
    ],
    ['is cut off by process.exit()', `witness.captureError(new Error('boom')); process.exit(3)`, scrubs, 3],
  ])('that %s lets the process end, and only its failure is sent', async (_name, code, hook, exitCode) => {
    const { ending, reports } = await run(code, hook)
    expect(ending.code).toBe(exitCode)
    expect(reports).toMatchObject([failure])
    expect(JSON.stringify(reports)).not.toContain('boom')
  })
})

test.each([
  ['development', { enabled: undefined }, []],
  ['development', {}, ['development']],
  ['development', { enabled: undefined, environment: 'uat' }, ['uat']],
  ['', { enabled: undefined }, ['production']],
])('with NODE_ENV=%s and %o, reports go to %j', async (NODE_ENV, options, environments) => {
  const code = 'enabled' in options ? 'enabled: undefined' : ''
  const { ending, reports } = await run(`witness.captureError('slip')`, { env: { NODE_ENV }, options, code })
  expect(reports.map(({ environment }) => environment)).toEqual(environments)
  expect(ending.stderr.includes('sends nothing in development')).toBe(environments.length === 0)
})

test('with the capture of props off, a server-side render sends none', async () => {
  const { reports } = await run(
    `const load = require('node:module').createRequire(${JSON.stringify(NODE_ENTRY)})
    const People = { name: 'People', props: ['owner'], setup() { throw new Error('boom') }, render: () => 'page' }
    load('vue/server-renderer').renderToString(load('vue').createSSRApp(People, { owner: 'Ann' }).use(witness)).catch(() => {})`,
    { options: { captures: { props: false } } },
  )
  expect(reports.map(({ component }) => [component.name, component.props])).toEqual([['People', undefined]])
})

test('with the capture off, only what the app reports is sent', async () => {
  const { reports } = await run(`witness.captureError('mine'); ${THROW}`, { options: { captures: { process: false } } })
  expect(reports).toMatchObject([{ message: 'mine' }])
})

test('close() sends what is waiting, and leaves the process unwatched', async () => {
  const { reports, ending } = await run(`witness.captureError('mine')
    witness.close().then((isDone) => {
      console.log(isDone, process.emit === require('node:events').prototype.emit)
      throw new Error('later')
    })`)
  expect(ending).toMatchObject({ code: 1, stdout: 'true true\n' })
  expect(reports).toMatchObject([{ message: 'mine' }])
})
