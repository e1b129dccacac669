import { compare } from '../../../src/analysis/change/compare.ts'
import { readSourceFiles } from '../../../src/analysis/change/source-file.ts'

export function filesOf(texts: Record<string, string | null>) {
  const map = { version: 3, sources: Object.keys(texts), sourcesContent: Object.values(texts), mappings: '' }
  return readSourceFiles(JSON.stringify(map), { mapFolder: '.', paths: {} })
}

/**
 * Compares two releases of an app. In its files, `«old|new»` is what changed, and `①`, `②` and `③` stand where the
 * frames are, the failing one first.
 */
export function compareApp(app: Record<string, string>, scene = {}) {
  const version = (text: string, which: string) => text.replace(/«([^]*?)\|([^]*?)»/g, which)
  const release = (which: string) =>
    filesOf(
      Object.fromEntries(Object.entries(app).map(([path, text]) => [path, version(text, which).replace(/[①②③]/g, '')])),
    )
  const frames = [...'①②③'].flatMap((sign) =>
    Object.entries(app).flatMap(([file, text]) => {
      if (!text.includes(sign)) return []
      const lines = version(text, '$2').split(sign)[0].replace(/[①②③]/g, '').split('\n')
      return { file, line: lines.length, column: lines.at(-1).length + 1, code: null }
    }),
  )
  return compare({ frames, before: release('$1'), after: release('$2'), ...scene })
}

export const sfc = (script: string, template: string, attributes = ' setup') =>
  `<script${attributes}>\n${script}\n</script>\n\n<template>\n${template}\n</template>\n`
