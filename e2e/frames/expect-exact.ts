import { expect } from 'vitest'
import { runCli, type startReceiver } from '../support/receiver.ts'
import type { Thrown } from './browsers.ts'

type Receiver = Awaited<ReturnType<typeof startReceiver>>

export async function upload(receiver: Receiver, root: string, environment: string, release: string) {
  const flags = ['--endpoint', receiver.url, '--environment', environment, '--release', release, '--keep-maps']
  expect(await runCli(['upload', 'dist', ...flags], { cwd: root })).toMatchObject({ code: 0 })
}

export async function send(receiver: Receiver, thrown: Thrown[], environment: string, release: string) {
  const sent: (Thrown & { id: string })[] = []
  for (const one of thrown) {
    const [id] = await receiver.send({ ...one.error, environment, release })
    sent.push({ ...one, id: id! })
  }
  return sent
}

/** Lists every marked frame that is not exact, and every fault that has no single issue of its own. */
export async function findMistakes(receiver: Receiver, sent: Awaited<ReturnType<typeof send>>): Promise<string[]> {
  const mistakes: string[] = []
  const placed: { fault: string; issueId: number }[] = []
  for (const { id, browser, fault } of sent) {
    const { frames, issueId } = await receiver.report(id)
    placed.push({ fault: fault.name, issueId })
    const shown = frames
      .filter(({ inApp }) => inApp)
      .map(({ file, line, code, function: name }) => `${file}:${line} ${name} ${code?.lines[line! - code.firstLine]}`)
    for (const { file, line, function: name, text } of fault.frames)
      if (!shown.includes(`${file}:${line} ${name} ${text}`))
        mistakes.push(`${fault.name} in ${browser}: no ${file}:${line} ${name} among ${shown.join('; ')}`)
  }
  for (const one of placed)
    for (const other of placed)
      if ((one.fault === other.fault) !== (one.issueId === other.issueId))
        mistakes.push(
          one.fault === other.fault ? `${one.fault} is split` : `${one.fault} is merged with ${other.fault}`,
        )
  return [...new Set(mistakes)]
}
