import type { Migration } from '../schema.ts'

export const createPerformance: Migration = ({ run }) => run()
