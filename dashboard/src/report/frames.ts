import type { Frame } from '@vue-witness/protocol'

/** One frame of the app, or library frames that follow one another. */
export type FrameRun = { app: Frame } | { library: Frame[] }

export type LinkTo = (frame: Frame) => string | undefined

const LINES_AROUND = 3

/** The frame to show first, with only the source that is nearest to its line. */
export function leadFrame(frames: Frame[]): Frame | undefined {
  const frame = frames.find(({ code }) => code?.marks) ?? frames.find(({ inApp }) => inApp) ?? frames[0]
  if (!frame?.code || frame.line === null) return frame
  const { firstLine, lines } = frame.code
  const from = Math.max(0, frame.line - firstLine - LINES_AROUND)
  const nearest = lines.slice(from, from + 2 * LINES_AROUND + 1)
  return nearest.length > 0 ? { ...frame, code: { ...frame.code, firstLine: firstLine + from, lines: nearest } } : frame
}

export function formatSite({ file, line }: Pick<Frame, 'file' | 'line'>): string {
  return `${file ?? '(unknown file)'}${line === null ? '' : `:${line}`}`
}

/** The column matters only in a minified script, where it is all that there is to go by. */
export function formatPosition(frame: Frame): string {
  return formatSite(frame) + (frame.unmapped && frame.line && frame.column ? `:${frame.column}` : '')
}

export function foldFrames(frames: Frame[]): FrameRun[] {
  const runs: FrameRun[] = []
  for (const frame of frames) {
    const last = runs.at(-1)
    if (frame.inApp) runs.push({ app: frame })
    else if (last && 'library' in last) last.library.push(frame)
    else runs.push({ library: [frame] })
  }
  return runs
}

export function packagesOf(frames: Frame[]): string[] {
  return [...new Set(frames.flatMap(({ file }) => /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file ?? '')?.[1] ?? []))]
}
