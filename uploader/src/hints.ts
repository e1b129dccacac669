import { dirname, relative, sep } from 'node:path'
import type { SourceHints } from '@vue-witness/protocol'

export async function sourceHints(mapFile: string, _mapText: string, root: string): Promise<SourceHints> {
  return { mapFolder: relative(root, dirname(mapFile)).replaceAll(sep, '/'), paths: {} }
}
