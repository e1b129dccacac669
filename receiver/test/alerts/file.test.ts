import { lstatSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { scratchFolder } from '../../../e2e/support/scratch.ts'
import { dropLines, openFile } from '../../src/alerts/channels/file.ts'

test('a file behind a link is rotated and erased from, and the link stays', async () => {
  const [link, file] = [join(scratchFolder(), 'alerts.jsonl'), join(scratchFolder(), 'real.jsonl')]
  writeFileSync(file, `ana\n${'x'.repeat(10_000_000)}\n`)
  symlinkSync(file, link)
  for (const subject of ['ana', 'ben']) await openFile(link).send({ alert: { subject } })

  await dropLines(link, (line) => line.includes('ana'))
  expect(lstatSync(link).isSymbolicLink()).toBe(true)
  expect(readFileSync(file, 'utf8')).toBe('{"subject":"ben"}\n')
  expect(readFileSync(`${file}.1`, 'utf8').slice(0, 3)).toBe('xxx')
})
