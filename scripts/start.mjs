// Installs and builds what is missing, then runs a receiver and a demo shop. `vue2` chooses the Vue 2 shop.
import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { createChildren } from './demo/children.mjs'
import { makeHistory } from './demo/history/index.mjs'
import { followIssues } from './demo/issues.mjs'
import { startReceiver } from './demo/receiver.mjs'
import { SHOPS, startShop } from './demo/shop.mjs'
import { ensureBuilt, ensureInstalled } from './install.mjs'
import { ROOT } from './run.mjs'

const children = createChildren()

try {
  await start(process.argv[2] ?? 'vue3')
} catch (error) {
  if (!children.stopping.aborted) {
    console.error(error instanceof Error ? error.message : error)
    process.exitCode = 1
  }
} finally {
  await children.stop()
}

/**
 * @param {string} name
 * @returns {Promise<void>}
 */
async function start(name) {
  const shop = SHOPS.get(name)
  if (!shop) throw new Error(`There is no demo called "${name}". Choose ${[...SHOPS.keys()].join(' or ')}.`)
  await ensureBuilt()
  if (shop.hasOwnInstall) await ensureInstalled(shop.folder)

  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, children.stop)
  const builds = mkdtempSync(join(tmpdir(), 'witness-demo-'))
  process.on('exit', () => rmSync(builds, { recursive: true, force: true }))

  const dataDir = resolve(process.env.WITNESS_DATA_DIR || newDataFolder(name))
  // Made-up traffic must not mix with data that someone has kept.
  const isNew = !process.env.WITNESS_DATABASE_URL && !existsSync(join(dataDir, 'witness.sqlite'))
  const hasHistory = name === 'vue3' && isNew
  if (hasHistory) {
    console.log('Building four earlier releases of the shop, and giving them a day of made-up visits')
    await makeHistory(children, dataDir, builds, Date.now())
  }

  console.log('Starting the receiver')
  const receiver = await startReceiver(children, dataDir)
  const shopUrl = await startShop(children, shop, receiver, builds)
  const { url: signInUrl } = await receiver.ask('POST', '/api/sign-in-links')
  const previewUrl = `${receiver.url}/#/alerts`
  const { WITNESS_SMTP_URL, WITNESS_MAIL_TO } = process.env
  const mailPlace = WITNESS_SMTP_URL ? `sent to ${WITNESS_MAIL_TO}` : `written to ${join(dataDir, 'mail')}`
  const history = `
  Releases   ${receiver.url}/#/releases
             1.3.0 was bad, and 1.3.1 fixed it. Their visits are made up; those of the shop's 1.4.0 are yours`

  console.log(`
  Shop       ${shopUrl}
  Receiver   ${receiver.url}
  Dashboard  ${signInUrl}
             That link works once. After that, sign in with ${receiver.adminTokenPlace}
  Mail       ${mailPlace}
             and previewed at ${previewUrl}${hasHistory ? history : ''}

Open the shop and click a bug. Ctrl-C stops everything.`)
  await Promise.race([followIssues(receiver, previewUrl, children.stopping), children.failure])
}

/**
 * A known fault sends no second mail, so each run begins with no issues.
 * @param {string} name
 * @returns {string}
 */
function newDataFolder(name) {
  mkdirSync(join(ROOT, '.witness'), { recursive: true })
  return mkdtempSync(join(ROOT, '.witness', `${name}-`))
}
