import { existsSync } from 'node:fs'
import { mkdir, writeFile } from 'node:fs/promises'
import { dirname } from 'node:path'
import { testFileName } from '@vue-witness/protocol'
import type { Command } from 'commander'
import { loadConfig, type Flags } from '../platform/config/load.ts'
import { UserError } from '../platform/user-error.ts'

/** Where Playwright's and Vue's own set-ups keep their tests. */
const TEST_FOLDERS = ['e2e', 'tests']

export function addReproduceCommand(program: Command): void {
  program
    .command('reproduce')
    .description('write a Playwright test that fails as an issue did')
    .argument('<id>', "the issue's id")
    .option('--endpoint <url>', "the receiver's address")
    .option('--out <file>', 'default: issue-ID.spec.js, in e2e/ or tests/ if there is one')
    .option('--config <file>', 'default: witness.config.ts, .js or .json, if there is one')
    .addHelpText('after', '\nThe token is read from VUE_WITNESS_TOKEN, and needs the scope "read".')
    .action(reproduce)
}

async function reproduce(id: string, { out, ...flags }: Flags & { out?: string }): Promise<void> {
  if (!/^\d+$/.test(id)) throw new UserError(`An issue's id is a number, such as 12, and "${id}" is none.`)
  const { ask, readerAt } = await import('./ask.ts')
  const reader = readerAt((await loadConfig(flags)).endpoint)
  const test = await ask<string>(reader, `/api/issues/${id}/reproduction`, (data) =>
    `${data}`.includes('@playwright/test'),
  )

  const file = out ?? [TEST_FOLDERS.find(existsSync), testFileName(+id)].filter(Boolean).join('/')
  try {
    await mkdir(dirname(file), { recursive: true })
    await writeFile(file, test, { flag: 'wx' })
  } catch (error) {
    const reason = existsSync(file)
      ? 'It is there already. Delete it, or name another with --out.'
      : (error as Error).message
    throw new UserError(`Could not write ${file}. ${reason}`)
  }
  console.log(`Wrote ${file}. Start your app, with no back end, and run:

  npx playwright test ${file}

If you have no Playwright yet:

  npm install --save-dev @playwright/test && npx playwright install chromium
  echo "export default { use: { baseURL: 'http://localhost:5173' } }" > playwright.config.mjs`)
}
