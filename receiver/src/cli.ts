#!/usr/bin/env node
import { Command } from 'commander'
import { addBackupCommand } from './commands/backup.ts'
import { addCheckCommand } from './commands/check.ts'
import { addCopyCommand } from './commands/copy-to-postgres.ts'
import { addDigestCommand } from './commands/digest.ts'
import { addReproduceCommand } from './commands/reproduce.ts'
import { addResolveCommand } from './commands/resolve.ts'
import { addRestoreCommand } from './commands/restore.ts'
import { addServeCommand } from './commands/serve.ts'
import { addTestAlertCommand } from './commands/test-alert.ts'
import { addUploadCommand } from './commands/upload.ts'
import { UserError } from './platform/user-error.ts'
import { VERSION } from './platform/version.ts'

const program = new Command('vue-witness')
  .description(
    'A self-hosted error monitor for Vue.\nEach option is also a variable (--data-dir is WITNESS_DATA_DIR) and a config key (dataDir).',
  )
  .version(VERSION)

const commands = [
  addServeCommand,
  addUploadCommand,
  addCheckCommand,
  addReproduceCommand,
  addResolveCommand,
  addTestAlertCommand,
  addDigestCommand,
  addBackupCommand,
  addRestoreCommand,
  addCopyCommand,
]
for (const addCommand of commands) addCommand(program)

try {
  await program.parseAsync()
} catch (error) {
  console.error(error instanceof UserError ? error.message : error)
  process.exit(1)
}
