import { parseStack } from './parse.ts'

const HEADER = /(?:^|(?<=\s))([\w$]*(?:Error|Exception))(?:: |$)/m

interface EmbeddedError {
  name: string | null
  /** Empty from Firefox and Safari, whose stacks hold no message. */
  message: string
  stack: string
}

/**
 * The error whose stack a library has pasted into its own error's message, as vuex-module-decorators does. Of several,
 * the last. A stack from another host, such as one that a server has sent, is only text.
 */
export function embeddedError({
  message,
  stack,
}: {
  message: string
  stack: string | null
}): EmbeddedError | undefined {
  if (!message.includes('\n')) return
  const lines = message.split(/\r?\n/)
  const isFrame = lines.map((line) => parseStack(line).length > 0)
  const end = isFrame.lastIndexOf(true) + 1
  if (end === 0) return
  const start = isFrame.lastIndexOf(false, end - 1) + 1
  const frames = withoutOwnCallers(lines.slice(start, end), stack ?? '').join('\n')

  const hosts = new Set(hostsOf(stack ?? '', message))
  if (!hostsOf(frames, '').some((host) => hosts.has(host))) return
  const above = /^\s*at\s/.test(frames) ? lines.slice(isFrame.lastIndexOf(true, start - 1) + 1, start).join('\n') : ''
  const header = HEADER.exec(above)
  return {
    name: header?.[1] ?? null,
    message: header ? above.slice(header.index + header[0].length) : '',
    stack: frames,
  }
}

/**
 * Safari joins two pasted stacks with no separator. Drops the first if it is the library's own, which has the same
 * callers as `stack`.
 */
function withoutOwnCallers(frames: string[], stack: string): string[] {
  const callers = stack.trimEnd().split('\n').slice(1)
  const rest = frames.slice(callers.length + 1)
  return rest.length > 0 && callers.length > 0 && callers.every((line, index) => line === frames[index + 1])
    ? rest
    : frames
}

function hostsOf(stack: string, message: string): string[] {
  return parseStack(stack, message).flatMap(({ url }) =>
    url === null ? [] : (/^[a-z-]+:\/\/[^/]*/.exec(url)?.[0] ?? ''),
  )
}
