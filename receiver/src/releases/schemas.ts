import { MAX_UPLOAD_ARTIFACTS, type DeletedReleases, type UploadAnswer } from '@vue-witness/protocol'
import { z } from 'zod'
import { readDebugId } from '../analysis/frames/artifacts/debug-id.ts'
import { cleanName, cleanRelease, storable } from '../text/clean.ts'

/** Keeps a path and its folder within what PostgreSQL can index. */
export const MAX_PATH_LENGTH = 600

export const nameSchema = z.string().overwrite(cleanName)

const hash = z.string().regex(/^[0-9a-f]{64}$/, { error: 'expected a SHA-256 hash in lower-case hex' })

const texts = z.record(z.string(), z.string())

const artifact = z.object({
  path: z.string().min(1).max(MAX_PATH_LENGTH).overwrite(storable),
  outputFolder: nameSchema.optional(),
  debugId: z
    .string()
    .transform(readDebugId)
    .pipe(z.string({ error: 'expected a UUID' }))
    .optional(),
  scriptHash: hash,
  mapHash: hash,
  hints: z
    .object({
      mapFolder: z.string().max(MAX_PATH_LENGTH),
      paths: texts,
      templates: texts.optional(),
      compiled: z.array(z.string()).optional(),
    })
    .default({ mapFolder: '', paths: {} }),
})

export const uploadSchema = z.object({
  environment: nameSchema.optional(),
  release: z.string().overwrite(cleanRelease).optional(),
  artifacts: z
    .array(artifact)
    .min(1)
    .max(MAX_UPLOAD_ARTIFACTS)
    .refine(
      (all) => new Set(all.map(({ path, outputFolder = '' }) => `${outputFolder}\0${path}`)).size === all.length,
      { error: 'a path is listed twice' },
    ),
})

export const uploadAnswerSchema: z.ZodType<UploadAnswer> = z.object({
  missing: z.array(hash),
  replaced: z.array(z.string()),
})

export const deletedReleasesSchema: z.ZodType<DeletedReleases> = z.object({ releases: z.int(), files: z.int() })
