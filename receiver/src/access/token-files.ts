import { randomBytes } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Logger } from 'pino'
import type { Config } from '../platform/config/schema.ts'
import { makeDataFolder } from '../platform/storage/data-folder.ts'
import { UserError } from '../platform/user-error.ts'
import { decodeText } from '../text/decode.ts'

const MIN_TOKEN_LENGTH = 12

export interface Tokens {
  admin: string
  upload: string
}

/** A token that is not configured is made once, and kept in the data folder. */
export function loadTokens({ adminToken, uploadToken, dataDir }: Config, log: Logger): Tokens {
  function readOrCreate(role: keyof Tokens): string {
    const file = resolve(dataDir, `${role}-token`)
    try {
      const found = existsSync(file) ? decodeText(readFileSync(file)).trim() : ''
      const token = found || randomBytes(24).toString('hex')
      if (!found) {
        makeDataFolder(dataDir)
        writeFileSync(file, `${token}\n`, { mode: 0o600 })
      }
      log.info(`The ${role} token is in ${file}`)
      return token
    } catch (cause) {
      const fix = `Set WITNESS_${role.toUpperCase()}_TOKEN, or choose a writable folder with --data-dir.`
      throw new UserError(`Can't keep the ${role} token: ${(cause as Error).message}. ${fix}`, { cause })
    }
  }

  const tokens = { admin: adminToken ?? readOrCreate('admin'), upload: uploadToken ?? readOrCreate('upload') }
  if (tokens.admin === tokens.upload) {
    throw new UserError(
      'WITNESS_ADMIN_TOKEN and WITNESS_UPLOAD_TOKEN are the same, so every build could read your reports. Change one.',
    )
  }
  for (const [role, { length }] of Object.entries(tokens)) {
    if (length >= MIN_TOKEN_LENGTH) continue
    log.warn(
      `The ${role} token is shorter than ${MIN_TOKEN_LENGTH} characters, so it may be guessed. In .env, a # after a space starts a comment unless the value is in quotes.`,
    )
  }
  return tokens
}
