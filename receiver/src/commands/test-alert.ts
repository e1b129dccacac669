import type { Command } from 'commander'
import { loadConfig, type Flags } from '../platform/config/load.ts'

export function addTestAlertCommand(program: Command): void {
  program
    .command('test-alert')
    .description('send a sample alert through every channel, and explain each failure')
    .option('--data-dir <folder>', 'default: witness-data')
    .option('--config <file>', 'default: witness.config.ts, .js or .json, if there is one')
    .action(async (flags: Flags) => {
      const config = await loadConfig(flags)
      const { keepInHistory, sayNotListed, withData } = await import('../alerts/history/keep.ts')
      const { isSent, testChannels } = await import('../alerts/send/send-now.ts')
      const { localUrl } = await import('../platform/open-context.ts')
      const { createLog } = await import('../platform/log.ts')
      const publicUrl = (): string => config.publicUrl ?? localUrl(config.host, config.port)
      const tests = await testChannels({ config, log: createLog('warn'), publicUrl }, console.log)
      await withData(config, ({ store, now }) => keepInHistory(store, tests, now())).catch(sayNotListed)
      const passed = tests.every(({ deliveries }) => deliveries.every(isSent))
      // A channel from the config file may hold a socket open.
      process.stdout.write('', () => process.exit(passed ? 0 : 1))
    })
}
