// The receiver's memory while reports cycle through 200 maps of 5 MB, and its answers while it loads one of 50 MB.
import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { gzipSync } from 'node:zlib'
import { UPLOAD_TOKEN } from '../e2e/support/api.ts'
import { startReceiver } from '../e2e/support/receiver.ts'

const MAPS = 200
const CYCLES = 2
const MAX_MEGABYTES = 300
const MAX_GROWTH = 1.15
const MAX_STALL_SHARE = 0.25
const WORKER_END_MS = 12_000
const FUNCTIONS_PER_SOURCE = 100
const SOURCES_PER_MEGABYTE = 70

const receiver = await startReceiver()
const megabytes = () => Number(execFileSync('ps', ['-o', 'rss=', '-p', String(receiver.pid)])) / 1024

/** As in a real map, about a quarter is mappings and the rest source. Every function has six lines and six mappings. */
function makeBuild(size: number) {
  const count = size * SOURCES_PER_MEGABYTE
  const sources = Array.from({ length: count }, (_, index) => `../src/part${index}.js`)
  const sourcesContent = sources.map((_, source) =>
    Array.from(
      { length: FUNCTIONS_PER_SOURCE },
      (_, index) =>
        `function step${index}(order) {\n  const line = order.lines[${source}]\n  const tax = line.tax\n  return line.price * tax\n}\n\n`,
    ).join(''),
  )
  const lines = FUNCTIONS_PER_SOURCE * 6
  // Four columns on for each next line; then the next source, 599 lines back.
  const mappings = `AAAA${sources.map(() => ',IACA'.repeat(lines - 1)).join(',ICvlBA')}`
  const rest = JSON.stringify({ version: 3, names: [], sources, sourcesContent, mappings }).slice(1)
  const script = 'f();'.repeat(count * lines)
  return { rest, packedRest: gzipSync(rest, { level: 1 }), script, packedScript: gzipSync(script, { level: 1 }) }
}

async function put(kind: string, hash: string, body: Buffer): Promise<void> {
  const headers = { authorization: `Bearer ${UPLOAD_TOKEN}`, 'content-type': 'application/gzip' }
  const url = `${receiver.url}/api/projects/default/${kind}/${hash}`
  const response = await fetch(url, { method: 'PUT', headers, body: new Uint8Array(body) })
  if (!response.ok) throw new Error(await response.text())
}

/** The maps differ in their first field alone, so the rest is compressed once. */
async function upload(name: string, build: ReturnType<typeof makeBuild>): Promise<void> {
  const start = `{"file":"${name}",`
  const mapHash = createHash('sha256').update(start).update(build.rest).digest('hex')
  const scriptHash = createHash('sha256').update(build.script).digest('hex')
  const artifacts = [{ path: name, mapHash, scriptHash, hints: { mapFolder: 'dist', paths: {} } }]
  const offer = () =>
    receiver.request('POST', '/api/projects/default/uploads', { release: '1', artifacts }, UPLOAD_TOKEN)
  const { missing } = await (await offer()).json()
  if (missing.includes(scriptHash)) await put('scripts', scriptHash, build.packedScript)
  await put('maps', mapHash, Buffer.concat([gzipSync(start), build.packedRest]))
  await offer()
}

/** Reports a fault in one of the script's sources, which no cache of frames has seen. */
async function report(name: string, source: number): Promise<void> {
  const column = (source * FUNCTIONS_PER_SOURCE * 6 + 1) * 4 + 1
  const [id] = await receiver.send({ message: name, release: '1', stack: `@https://shop.test/${name}:1:${column}` })
  const [frame] = (await receiver.report(id!)).frames
  if (frame?.file !== `src/part${source}.js` || frame.line !== 2 || frame.function !== 'step0')
    throw new Error(`Wrong frame: ${JSON.stringify(frame)}`)
}

const small = makeBuild(5)
const names = Array.from({ length: MAPS }, (_, index) => `chunk${index}.js`)
for (const name of names) await upload(name, small)

const peaks: number[] = []
for (let cycle = 0; cycle < CYCLES; cycle++) {
  let peak = 0
  for (const name of names) {
    await report(name, cycle)
    peak = Math.max(peak, megabytes())
  }
  peaks.push(peak)
}

const large = makeBuild(50)
await upload('large.js', large)
const loadStart = performance.now()
let loadMs = 0
const loading = report('large.js', 3000).then(() => (loadMs = performance.now() - loadStart))
const waits: number[] = []
while (loadMs === 0) {
  const start = performance.now()
  await receiver.send({ message: 'meanwhile', release: '1', stack: '@https://shop.test/chunk0.js:1:5' })
  waits.push(performance.now() - start)
}
await loading
const afterLarge = megabytes()
await sleep(WORKER_END_MS)
const afterIdle = megabytes()
await receiver.stop()

const growth = peaks.at(-1)! / peaks[0]!
const stallShare = Math.max(...waits) / loadMs
const sizeOf = ({ rest }: typeof small) => (rest.length / 2 ** 20).toFixed(1)
console.log(`Reports cycling through ${MAPS} maps of ${sizeOf(small)} MB
  peak memory by cycle   ${peaks.map((peak) => peak.toFixed(0)).join(', ')} MB (target: at most ${MAX_MEGABYTES})
  last over first        ${growth.toFixed(2)} (target: at most ${MAX_GROWTH})
One map of ${sizeOf(large)} MB
  first report           ${loadMs.toFixed(0)} ms, leaving ${afterLarge.toFixed(0)} MB in use
  once the worker ends   ${afterIdle.toFixed(0)} MB (target: at most ${MAX_MEGABYTES})
  reports meanwhile      ${waits.length}, the slowest in ${Math.max(...waits).toFixed(0)} ms
  slowest over the load  ${stallShare.toFixed(2)} (target: at most ${MAX_STALL_SHARE})`)
if (Math.max(...peaks, afterIdle) > MAX_MEGABYTES || growth > MAX_GROWTH || stallShare > MAX_STALL_SHARE)
  process.exitCode = 1
