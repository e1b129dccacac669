import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { ensureInstalled } from '../../scripts/install.mjs'
import { scratchFolder } from '../support/scratch.ts'
import { createConsumer, exec } from './consumer.ts'

async function packEmpty(name: string) {
  const folder = scratchFolder()
  mkdirSync(join(folder, 'package'))
  writeFileSync(join(folder, 'package/package.json'), JSON.stringify({ name, version: '1.0.0' }))
  await exec(folder, 'tar', ['-czf', 'package.tgz', 'package'])
  return join(folder, 'package.tgz')
}

test('an install that the user made is kept, is added to when the lock grows, and is made again, once, when lost', async () => {
  const { root, install } = createConsumer()
  const has = (path: string) => existsSync(join(root, 'node_modules', path))
  await install([await packEmpty('first')])
  writeFileSync(join(root, 'node_modules/first/compiled'), '')

  await ensureInstalled(root)
  expect(has('first/compiled')).toBe(true)

  await install(['--package-lock-only', await packEmpty('second')])
  await ensureInstalled(root)
  expect([has('first/compiled'), has('second')]).toEqual([true, true])

  rmSync(join(root, 'node_modules'), { recursive: true })
  const log = vi.spyOn(console, 'log')
  await Promise.all([ensureInstalled(root), ensureInstalled(root)])
  expect(log.mock.calls.filter(([line]) => line.startsWith('Installing'))).toHaveLength(1)
  expect([has('first'), has('second')]).toEqual([true, true])
})
