import { markIn, type Finding, type Frame } from '@vue-witness/protocol'
import { underline } from '../../text/underline.ts'

/** A stack for a terminal, with the source around the app's innermost frame and the line of each other. */
export function printFrames(frames: Frame[], finding?: Finding, message = ''): string {
  const first = frames.findIndex(({ code }) => code)
  const lines = frames.flatMap((frame, index) => {
    const place = [frame.file ?? '<unknown>', frame.line, frame.column].filter((part) => part !== null).join(':')
    const isNewReason = frame.unmapped !== null && frame.unmapped !== frames[index - 1]?.unmapped
    return [
      frame.function ? `at ${frame.function} (${place})` : `at ${place}`,
      ...(isNewReason ? [`    not mapped: ${frame.unmapped}`] : []),
      ...printCode(frame, index === first),
    ]
  })
  const heading = finding ? [finding.text, `  ${message}`, ''] : []
  // Neither a stack nor a source gets to steer the terminal.
  return [...heading, ...lines].map((line) => line.replace(/(?!\t)\p{Cc}/gu, '\uFFFD')).join('\n')
}

function printCode({ code, line }: Frame, hasContext: boolean): string[] {
  if (!code) return []
  const width = String(code.firstLine + code.lines.length - 1).length
  return code.lines.flatMap((text, index) => {
    const number = code.firstLine + index
    if (number !== line && !hasContext) return []
    const mark = markIn(code, number)
    return [
      `  ${number === line ? '>' : ' '} ${String(number).padStart(width)} | ${text}`.trimEnd(),
      ...(mark ? [`    ${' '.repeat(width)} | ${underline(text, mark)}`] : []),
    ]
  })
}
