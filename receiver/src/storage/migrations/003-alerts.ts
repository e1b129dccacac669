import type { Migration } from '../schema.ts'

export const createAlerts: Migration = ({ run }) => run()
