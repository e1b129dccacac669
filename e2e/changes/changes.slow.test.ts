import { cpSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { agentOf } from '../../receiver/test/mcp/support.ts'
import { ensureInstalled } from '../../scripts/install.mjs'
import { ROOT } from '../../scripts/run.mjs'
import { expectAccessible, useBrowser } from '../dashboard/support.ts'
import { linkPackages } from '../frames/scoring/copy-app.ts'
import { UPLOAD_TOKEN } from '../support/api.ts'
import { startInbox } from '../support/inbox.ts'
import { startReceiver } from '../support/receiver.ts'
import { serveSite } from '../support/site.ts'
import { createApp } from '../toolchains/support.ts'
import { VUE2, VUE3 } from './apps.ts'

const openPage = useBrowser()

test.each([
  ['Vue 3 with Pinia', VUE3],
  ['Vue 2 with Vuex', VUE2],
])('in %s, the mail, the page and an agent are told the likeliest cause', async (_name, { toolchain, files }) => {
  const inbox = await startInbox()
  const receiver = await startReceiver({ env: inbox.env })
  onTestFinished(async () => void (await receiver.stop(), await inbox.close()))
  const app = await createApp(toolchain)
  const libraries = join(ROOT, 'e2e/client/fixtures/libraries')
  await ensureInstalled(libraries)
  // Copies, so that they find this app's Vue.
  cpSync(join(libraries, 'node_modules/vuex-3'), join(app.root, 'node_modules/vuex'), { recursive: true })
  cpSync(join(ROOT, 'node_modules/pinia'), join(app.root, 'node_modules/pinia'), { recursive: true })
  linkPackages(ROOT, app.root)
  const site = await serveSite(app.dist)
  onTestFinished(site.close)

  async function ship(release: string, version: '$1' | '$2') {
    for (const [path, text] of Object.entries(files({ endpoint: receiver.url, release, environment: 'production' }))) {
      mkdirSync(dirname(join(app.root, path)), { recursive: true })
      writeFileSync(join(app.root, path), text.replace(/«([^]*?)\|([^]*?)»/g, version))
    }
    await app.build({ env: { WITNESS_UPLOAD_TOKEN: UPLOAD_TOKEN } })
  }

  async function fail(button: string) {
    const page = await openPage(site.url, { signedIn: false, alsoAsks: receiver.url })
    await page.getByRole('button', { name: button }).click()
    const { text } = await inbox.next()
    const id = Number(/issues\/(\d+)/.exec(text)[1])
    return {
      mail: text,
      issue: await receiver.get(`/api/issues/${id}`),
      markdown: await call('get_issue', { id }),
      page: await openPage(receiver.url, { path: `#/issues/${id}` }),
    }
  }
  const { call } = await agentOf(receiver)

  await ship('1.0.0', '$1')
  const first = await fail('Show the reader')
  expect(first.issue).toMatchObject({ change: null, propMismatch: { missing: ['cardHolder'], undeclared: ['reader'] } })
  for (const text of [first.mail, first.markdown])
    expect(text).toMatch(
      /cardHolder`? is missing.*reader`? is undeclared[^]*src\/App.vue:\d+[^]*<reader-card .*:reader=/,
    )
  expect(first.mail).not.toContain('Ida Marsh')
  await first.page.getByText('cardHolder is missing').waitFor()
  await first.page.getByRole('group', { name: 'Source of src/App.vue' }).getByText('reader-card').waitFor()
  await expectAccessible(first.page)

  await ship('1.1.0', '$2')
  const lent = await fail('Lend')
  expect(lent.issue.change).toMatchObject({ name: 'lend', reason: 'action', others: [] })
  for (const text of [lent.mail, lent.markdown])
    expect(text).toMatch(/This store action ran before the error[^]*\+.*\.map\(/)
  await lent.page.getByText('This store action ran before the error').waitFor()
  await expectAccessible(lent.page)

  const renamed = await fail('Show the branch')
  expect(renamed.issue).toMatchObject({
    change: { file: 'src/App.vue', reason: 'parent', diff: expect.not.stringContaining('<h1>') },
    propMismatch: { missing: ['branch'], undeclared: ['place'] },
  })

  const decoy = await fail('Load')
  expect(decoy.issue).toMatchObject({ change: { name: 'listOf', diff: null, others: [] }, propMismatch: null })
  expect(decoy.mail).toContain('is the same as in release 1.0.0. The cause is likely in data or a caller.')

  const { releases } = await receiver.get('/api/projects/default/releases?environment=production')
  const changes = await receiver.get(`/api/projects/default/releases/${releases[0].id}/changes`)
  expect(changes).toMatchObject({ release: '1.1.0', previousRelease: '1.0.0', unknownFiles: 0 })
  expect(changes.files.map(({ file }) => file.replace(/\.\w+$/, ''))).toEqual(['src/App', 'src/main', 'src/shelf'])
})
