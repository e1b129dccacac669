import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { startReceiver } from '../support/receiver.ts'
import { scratchFolder } from '../support/scratch.ts'

const WATCH = `process.on('exit', () => require('fs').writeFileSync('loaded.txt', process.moduleLoadList.join()))`

test("a receiver starts, answers and refuses without loading Node's fetch", async () => {
  const watch = join(scratchFolder(), 'watch.cjs')
  writeFileSync(watch, WATCH)
  const receiver = await startReceiver({ env: { NODE_OPTIONS: `--require "${watch}"` } })
  const answers = []
  for (const path of ['/healthz', '/api/projects', '/api/nothing']) {
    const response = await receiver.request('GET', path)
    answers.push([response.status, response.headers.get('content-type'), Object.keys(await response.json())[0]])
  }
  await receiver.stop()
  const json = 'application/json; charset=utf-8'
  expect(answers).toEqual([
    [200, json, 'status'],
    [200, json, 'projects'],
    [404, json, 'error'],
  ])
  const loaded = readFileSync(join(receiver.dataDir, 'loaded.txt'), 'utf8')
  expect(loaded).toContain('_http_server')
  expect(loaded).not.toContain('undici')
})
