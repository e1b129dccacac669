import type { Migration } from '../schema.ts'

export const createSessions: Migration = ({ run }) => run()
