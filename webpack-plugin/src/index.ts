export { findRelease, type WitnessOptions } from '@vue-witness/uploader'
export { WitnessPlugin } from './plugin.ts'
