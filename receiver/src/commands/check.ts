import type { Command } from 'commander'
import { loadConfig, type Flags } from '../platform/config/load.ts'
import { UserError } from '../platform/user-error.ts'
import { MINUTE } from '../time/units.ts'

const WORSE = 1
/** Every failure of the command itself, so that a pipeline never rolls back for a mistyped flag. */
const COULD_NOT_ASK = 2

export function addCheckCommand(program: Command): void {
  program
    .command('check')
    .description('ask whether a release fails more visits than the one before it')
    .option('--endpoint <url>', "the receiver's address")
    .option('--project <name>', 'default: default')
    .option('--environment <name>', 'default: production')
    .option('--release <name>', 'default: the git commit')
    .option('--wait <minutes>', 'keep asking for this long, while there are too few visits to tell', '0')
    .option('--config <file>', 'default: witness.config.ts, .js or .json, if there is one')
    .addHelpText('after', '\nThe token is read from VUE_WITNESS_TOKEN, and needs the scope "read".')
    .addHelpText('after', 'It exits with 1 if the release is worse, with 2 if it could not ask, and otherwise with 0.')
    .exitOverride(({ exitCode }) => process.exit(exitCode && COULD_NOT_ASK))
    .action(async (flags: Flags) => {
      process.exitCode = await check(flags).catch((error: unknown) => {
        console.error(error instanceof UserError ? error.message : error)
        return COULD_NOT_ASK
      })
    })
}

async function check({ wait, ...flags }: Flags): Promise<number> {
  const { endpoint, project = 'default', environment = 'production', ...config } = await loadConfig(flags)
  const { findRelease } = await import('@vue-witness/uploader')
  const name = config.release ?? findRelease()
  const { readerAt } = await import('./ask.ts')
  const reader = readerAt(endpoint)
  if (!name) throw new UserError('Name the release with --release, since there is no git commit here.')
  if (!(Number(wait) >= 0)) throw new UserError(`--wait takes a number of minutes, such as 15, and got "${wait}".`)

  const { awaitVerdict } = await import('./await-verdict.ts')
  const question = { ...reader, project, environment, name }
  return (await awaitVerdict(question, Number(wait) * MINUTE, console.log)) === 'worse' ? WORSE : 0
}
