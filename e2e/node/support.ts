import { join } from 'node:path'
import { json } from 'node:stream/consumers'
import type { PerformanceBatch, Report } from '@vue-witness/protocol'
import { ROOT } from '../../scripts/run.mjs'
import { serveSite } from '../support/site.ts'

export const NODE_ENTRY = join(ROOT, 'plugin/dist/node.cjs')

/** Keeps all that clients send, where a receiver would fold it. Under /silent it never answers. */
export async function startSink() {
  const posts: { path: string; body: unknown }[] = []
  const site = await serveSite('', async (request, response) => {
    posts.push({ path: request.url!, body: await json(request) })
    if (!request.url!.startsWith('/silent/')) response.writeHead(202).end()
    return true
  })
  const sentTo = (end: string) => posts.filter(({ path }) => path.endsWith(end)).map(({ body }) => body)
  return {
    ...site,
    reports: (project: string) => sentTo(`/${project}/reports`).flat() as Report[],
    batches: (project: string) => sentTo(`/${project}/performance`) as PerformanceBatch[],
  }
}
