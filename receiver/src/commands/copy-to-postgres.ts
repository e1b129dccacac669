import type { Command } from 'commander'
import { loadConfig, type Flags } from '../platform/config/load.ts'
import { UserError } from '../platform/user-error.ts'

export function addCopyCommand(program: Command): void {
  program
    .command('copy-to-postgres')
    .description('copy the SQLite data into an empty PostgreSQL database; stop the receiver first')
    .option('--database-url <url>', 'postgres://user:password@host/database')
    .option('--data-dir <folder>', 'default: witness-data')
    .option('--config <file>', 'default: witness.config.ts, .js or .json, if there is one')
    .action(async (flags: Flags) => {
      const { dataDir, databaseUrl } = await loadConfig(flags)
      if (!databaseUrl) throw new UserError('Name the PostgreSQL database with --database-url or WITNESS_DATABASE_URL.')
      const { openStore } = await import('../platform/storage/open.ts')
      const { existingFile, openAlone, originOf } = await import('../platform/storage/existing.ts')
      const { copyToPostgres } = await import('../platform/storage/copy-to-postgres.ts')
      const { migrate } = await import('../platform/storage/migrate.ts')
      const { withKysely } = await import('../platform/storage/sqlite-kysely.ts')
      const file = existingFile(dataDir)
      if (!originOf(file)) throw new UserError(`${file} is damaged, or is not a receiver's database. Check --data-dir.`)

      const source = openAlone(file)
      // Both databases need the same schema. Opening the target migrates that one.
      await migrate('sqlite', (work) => withKysely(source).transaction().execute(work))
      const target = await openStore({ dataDir, databaseUrl })
      await copyToPostgres(source, target, (table, rows) => console.log(`${table}: ${rows} rows`)).finally(target.close)
      source.close()
      console.log('Copied. Start the receivers with WITNESS_DATABASE_URL, and give them all the same two tokens.')
    })
}
