import type { SourceHints } from '@vue-witness/protocol'
import { cut, storable } from '../../text/clean.ts'
import { lazy } from '../lazy.ts'
import { indexLines, type Lines } from '../lines.ts'
import type { SourceEntry } from '../map/read.ts'
import { readComponent, type Component } from './component.ts'
import { outline, type NamedRange } from './outline.ts'
import { isAppPath, sourcePath } from './path.ts'

const MAX_PATH_LENGTH = 500

/** An original file. What is learnt from its content is worked out when a frame first needs it. */
export interface Source {
  /** Empty if the map does not name it. */
  path: string
  content: string | null
  inApp: boolean
  /** A loader's output under the name of a `.vue` file. Its lines are not the file's. */
  isCompiled: boolean
  lines(): Lines
  component(): Component | undefined
  functions(): NamedRange[]
}

export function describeSources(entries: SourceEntry[], hints: SourceHints): Source[] {
  return entries.map((entry) => {
    const { name, content, isIgnored } = entry
    const path = name === null ? '' : sourcePath(name, entry, hints)
    const isVue = path.endsWith('.vue')
    const isCompiled = isVue && (content === null ? name!.includes('?') : !/^\s*<(?:template|script)\b/m.test(content))
    const component = lazy(() => (isVue && content && !isCompiled ? readComponent(content) : undefined))
    return {
      path: storable(cut(path, MAX_PATH_LENGTH)),
      content,
      inApp: !isIgnored && isAppPath(path),
      isCompiled,
      lines: lazy(() => indexLines(content ?? '')),
      component,
      functions: lazy(() => {
        const whole = { start: 0, end: content?.length ?? 0, lang: path.split('.').at(-1)!, isSetup: false }
        return (isVue ? (component()?.scripts ?? []) : [whole]).flatMap((block) => outline(content ?? '', block))
      }),
    }
  })
}
