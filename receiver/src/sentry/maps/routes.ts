import type Koa from 'koa'
import pLimit from 'p-limit'
import { z } from 'zod'
import type { Caller } from '../../platform/http/caller.ts'
import { HttpError } from '../../platform/http/errors.ts'
import { route, type Route } from '../../platform/http/route.ts'
import type { Uploading } from '../../releases/add-content.ts'
import { assemble, type AssembleRequest } from './assemble.ts'
import { joinChunks, saveChunk } from './chunks.ts'
import { CHUNK_BYTES, MAX_BUNDLE_BYTES, MAX_BUNDLE_CHUNKS, MAX_REQUEST_BYTES } from './limits.ts'
import { readChunks } from './multipart.ts'
import { FOR_TOOLS, projectsSchema } from './tools.ts'
import { BadBundle } from './zip.ts'

const MAX_PROBLEMS_NAMED = 5

const sha1 = z.string().regex(/^[0-9a-f]{40}$/, { error: 'expected a SHA-1 hash in lower-case hex' })

const assembleRequestSchema = z.object({
  checksum: sha1,
  chunks: z.array(sha1).min(1).max(MAX_BUNDLE_CHUNKS),
  projects: projectsSchema.min(1),
  version: z.string().nullish().describe('The release'),
})

const progressSchema = z.object({
  state: z.enum(['not_found', 'ok', 'error']),
  missingChunks: z.array(sha1),
  detail: z.string().optional(),
})

export function mapRoutes(uploading: Uploading): Route[] {
  const { store, config } = uploading
  // One bundle at a time, since each holds a script and a map in memory.
  const assembling = pLimit(1)

  async function tryAssemble(
    caller: Caller,
    request: AssembleRequest,
    chunks: string[],
  ): Promise<z.infer<typeof progressSchema>> {
    const file = await joinChunks(store.db, caller, chunks)
    if ('missing' in file) return { state: 'not_found', missingChunks: file.missing }
    const problems = await assembling(() => assemble(uploading, file, request)).catch((error: unknown) => {
      if (error instanceof BadBundle) return [`The bundle can't be read: ${error.message}`]
      throw error
    })
    if (problems.length === 0) return { state: 'ok', missingChunks: [] }
    return { state: 'error', missingChunks: [], detail: problems.slice(0, MAX_PROBLEMS_NAMED).join('\n') }
  }

  /** The base URL that the tool should upload to. Only `publicUrl` includes a proxy's sub-path. */
  function addressOf(ctx: Koa.Context): string {
    const { publicUrl } = config
    const isPublic = publicUrl && (new URL(publicUrl).host === ctx.host || ctx.get('x-forwarded-for'))
    if (isPublic) return publicUrl
    // The tool sends its token there, so even a proxy that is not trusted is believed when it says that TLS is in use.
    const isHttps = ctx.secure || /^https\b/i.test(ctx.get('x-forwarded-proto'))
    return `${isHttps ? 'https' : 'http'}://${ctx.host}`
  }

  return [
    route({
      ...FOR_TOOLS,
      method: 'GET',
      path: '/api/0/organizations/:org/chunk-upload',
      summary: "Tell Sentry's build tools how to upload",
      response: z.looseObject({}),
      handle: ({ ctx, params: { org } }) => ({
        url: `${addressOf(ctx)}/api/0/organizations/${encodeURIComponent(org)}/chunk-upload/`,
        chunkSize: CHUNK_BYTES,
        chunksPerRequest: 1,
        maxRequestSize: MAX_REQUEST_BYTES,
        maxFileSize: MAX_BUNDLE_BYTES,
        concurrency: 4,
        hashAlgorithm: 'sha1',
        compression: ['gzip'],
        accept: ['release_files', 'sources', 'artifact_bundles'],
      }),
    }),
    route({
      ...FOR_TOOLS,
      method: 'POST',
      path: '/api/0/organizations/:org/chunk-upload',
      summary: 'Store chunks of a bundle',
      description: 'A bundle must name them within an hour, with a token for the same projects.',
      ownBody: 'multipart/form-data',
      response: z.object({}),
      async handle({ ctx, caller }) {
        for (const chunk of await readChunks(ctx.req)) await saveChunk(uploading, caller, chunk)
        return {}
      },
    }),
    route({
      ...FOR_TOOLS,
      method: 'POST',
      path: '/api/0/organizations/:org/artifactbundle/assemble',
      summary: 'Join chunks into a bundle, and add its scripts and maps to a release',
      description: 'The state is `ok` once they are stored. For `not_found`, store the missing chunks and ask again.',
      body: assembleRequestSchema,
      response: progressSchema,
      async handle({ caller, permit, body: { chunks, ...request } }) {
        await permit('upload', request.projects).catch(withoutNotFound)
        return tryAssemble(caller, request, chunks)
      },
    }),
  ]
}

/** For a 404, sentry-cli prints "Release not found" in place of the reason. */
function withoutNotFound(error: unknown): never {
  throw error instanceof HttpError && error.status === 404 ? new HttpError(400, error.code, error.message) : error
}
