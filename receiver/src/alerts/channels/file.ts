import { realpathSync, statSync } from 'node:fs'
import { appendFile, mkdir, readFile, rename, writeFile } from 'node:fs/promises'
import { dirname } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { chunks } from '../../platform/storage/chunks.ts'
import { toJson, type OpenChannel } from './channel.ts'

const MAX_FILE_BYTES = 10_000_000

/** Appends one line of JSON for each alert. A full file becomes `NAME.1`, in place of the last one. */
export function openFile(path: string): OpenChannel {
  return {
    async send({ alert }) {
      await mkdir(dirname(path), { recursive: true })
      const file = fileBehind(path)
      if (file && statSync(file).size >= MAX_FILE_BYTES) await rename(file, `${file}.1`)
      await appendFile(path, `${toJson(alert)}\n`, { mode: 0o600, flush: true })
    },
  }
}

/** Takes lines out of a channel's file and the one before it. Nothing may be appended meanwhile. */
export async function dropLines(path: string, isUnwanted: (line: string) => boolean): Promise<void> {
  const current = fileBehind(path)
  for (const file of [current, fileBehind(`${current ?? path}.1`)]) {
    if (!file) continue
    const lines = (await readFile(file, 'utf8')).split('\n')
    const kept: string[] = []
    // `isUnwanted` may parse each line, so let requests be served between chunks.
    for (const some of chunks(lines)) {
      kept.push(...some.filter((line) => !isUnwanted(line)))
      await nextTurn()
    }
    if (kept.length === lines.length) continue
    await writeFile(`${file}.tmp`, kept.join('\n'), { mode: 0o600, flush: true })
    await rename(`${file}.tmp`, file)
  }
}

/** The ordinary file that a path or a link leads to. What /dev/stdout leads to is not ours to rename or rewrite. */
function fileBehind(path: string): string | undefined {
  if (/^\/(?:dev\/(?:std|fd\/)|proc\/)/.test(path)) return undefined
  return statSync(path, { throwIfNoEntry: false })?.isFile() ? realpathSync(path) : undefined
}
