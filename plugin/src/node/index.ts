export type { Breadcrumb, Level, Report, User } from '@vue-witness/protocol'
export { annotate } from '../core/annotate.ts'
export { createWitness, type NodeWitness, type NodeWitnessOptions } from './witness.ts'
