import type { TestProject } from 'vitest/node'
import { startPostgres } from './postgres.ts'

/** Points a project's receivers at a throwaway PostgreSQL. */
export default async function setup(project: TestProject) {
  const server = await startPostgres()
  project.config.env = { ...project.config.env, TEST_POSTGRES_URL: server.url }
  return () => server.stop('immediate')
}
