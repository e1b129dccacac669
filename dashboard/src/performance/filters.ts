import { apiUrl } from '../api/client.ts'

/** What the whole page is narrowed to. An empty release or route means all. */
export interface Filters {
  project: string
  environment: string
  release: string
  route: string
  hours: number
}

export function performanceUrl({ project, ...query }: Filters, part?: 'trend'): string {
  return apiUrl(['projects', project, 'performance', ...(part ? [part] : [])], query)
}
