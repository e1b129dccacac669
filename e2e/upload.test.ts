import { beforeAll, expect, test } from 'vitest'
import { filesIn, folderOf, mapText, scripts } from '../uploader/test/support/builds.ts'
import { UPLOAD_TOKEN } from './support/api.ts'
import { runCli, startReceiver } from './support/receiver.ts'

let receiver: Awaited<ReturnType<typeof startReceiver>>
beforeAll(async () => {
  receiver = await startReceiver()
  return () => receiver.stop()
})

test('a 50 MB map is uploaded, deleted, and resolves a frame', async () => {
  const filler = Array.from({ length: 1_750_000 }, (_, line) => `export const n${line} = ${line}`).join('\n')
  const map = mapText('app', { sources: ['../src/app.js', '../src/data.js'], sourcesContent: ['app()', filler] })
  expect(map.length).toBeGreaterThan(50 * 1_048_576)
  const cwd = folderOf({ 'dist/app.js': 'a()', 'dist/app.js.map': map })

  const { code, stdout } = await runCli(['upload', 'dist', '--endpoint', receiver.url, '--release', 'large'], { cwd })
  expect(code).toBe(0)
  expect(stdout).toMatch(
    /Uploaded 1 script with source maps \(5\d\S* MB, \S+ MB sent\): release large, every environment\n$/,
  )
  expect(filesIn(cwd)).toEqual(['dist/app.js'])
  const [id] = await receiver.send({
    message: 'Boom',
    release: 'large',
    stack: 'Error\n    at https://shop.example/app.js:1:1',
  })
  expect((await receiver.report(id)).frames).toMatchObject([{ file: 'src/app.js', line: 1 }])
})

test('options come from the config file, variables and flags', async () => {
  const config = JSON.stringify({
    endpoint: receiver.url,
    uploadToken: UPLOAD_TOKEN,
    keepMaps: true,
    release: 'overridden',
  })
  const cwd = folderOf({ ...scripts('dist/app'), 'witness.config.json': config })
  const env = { WITNESS_UPLOAD_TOKEN: '', WITNESS_ENVIRONMENT: 'uat' }
  const { stdout } = await runCli(['upload', 'dist', '--release', 'shop/2'], { cwd, env })
  expect(stdout).toContain('release shop/2, environment uat')
  expect(filesIn(cwd)).toContain('dist/app.js.map')
})

test('a mistake gets one line and a failing exit code', async () => {
  const { code, stderr } = await runCli(['upload', 'dsit', '--endpoint', receiver.url])
  expect(code).toBe(1)
  expect(stderr).toMatch(/^There is no folder .*dsit\. Name the build's output, such as dist\.\n$/)
})
