import type { Command } from 'commander'
import { loadConfig, type Flags } from '../platform/config/load.ts'

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('run the receiver and its dashboard')
    .option('--port <number>', 'default: 8790')
    .option('--host <address>', 'default: 127.0.0.1')
    .option('--data-dir <folder>', 'default: witness-data')
    .option('--config <file>', 'default: witness.config.ts, .js or .json, if there is one')
    .option(
      '--rate-limit <number>',
      'requests a minute per client address; 0 turns every rate limit off (default: 1200)',
    )
    .action(async (flags: Flags) => {
      const config = await loadConfig(flags)
      const { runReceiver } = await import('../receiver.ts')
      // Registered before the receiver starts, so that an early signal still shuts it down gracefully.
      const stopRequested = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve))
      const receiver = await runReceiver(config)
      process.on('unhandledRejection', receiver.context.fail)
      await stopRequested
      receiver.context.log.info('Finishing the requests in progress')
      await receiver.close()
      // A channel from the config file may hold a socket open.
      process.exit()
    })
}
