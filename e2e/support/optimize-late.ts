import { join } from 'node:path'

const preload = JSON.stringify(join(import.meta.dirname, 'optimize-late.cjs'))

/** Variables with which a few seconds of heavy work in Node, such as a build, take less CPU time. */
export const OPTIMIZE_LATE = { NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --require ${preload}`.trim() }
