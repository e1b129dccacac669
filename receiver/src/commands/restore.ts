import type { Command } from 'commander'
import { loadConfig, type Flags } from '../platform/config/load.ts'
import { UserError } from '../platform/user-error.ts'

export function addRestoreCommand(program: Command): void {
  program
    .command('restore')
    .description('put a backup in place of the SQLite data, which is kept beside it; stop the receiver first')
    .argument('<file>', 'a file that "backup" wrote')
    .option('--data-dir <folder>', 'default: witness-data')
    .option('--config <file>', 'default: witness.config.ts, .js or .json, if there is one')
    .action(async (file: string, flags: Flags) => {
      const { dataDir, databaseUrl } = await loadConfig(flags)
      if (databaseUrl)
        throw new UserError('WITNESS_DATABASE_URL is set, so the data is in PostgreSQL. Restore that with pg_restore.')
      const { restore } = await import('../platform/storage/backup.ts')
      const kept = restore(file, dataDir)
      const before = kept ? ` The data that was there is now ${kept}.` : ' That folder held no data before.'
      console.log(`Restored ${file} into ${dataDir}.${before}`)
    })
}
