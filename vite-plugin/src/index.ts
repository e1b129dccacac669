export { findRelease, type WitnessOptions } from '@vue-witness/uploader'
export { witness } from './plugin.ts'
