export { annotate } from '../core/annotate.ts'
