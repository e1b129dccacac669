/** Only a file's last comment counts: the same words inside a string are no comment. */
const MAP_COMMENT = /^\/[/*][#@] ?sourceMappingURL=([^\s'"`*]+)\s*(?:\*\/)?(?:\s*\/\/# \w+=\S*)*\s*$/

function findComment(content: Buffer): { start: number; url: string } | undefined {
  const words = content.lastIndexOf('sourceMappingURL=')
  const start = words < 0 ? -1 : Math.max(content.lastIndexOf('//', words), content.lastIndexOf('/*', words))
  const url = start < 0 ? undefined : MAP_COMMENT.exec(content.toString('utf8', start))?.[1]
  return url === undefined ? undefined : { start, url }
}

/** The map that a script or stylesheet points at. */
export function mapUrlOf(content: Buffer): string | undefined {
  return findComment(content)?.url
}

/** Workbox writes its comment twice. */
export function withoutMapComment(content: Buffer): Buffer {
  const comment = findComment(content)
  return comment ? withoutMapComment(content.subarray(0, comment.start)) : content
}
