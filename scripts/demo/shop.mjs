import { once } from 'node:events'
import { join } from 'node:path'
import { ROOT } from '../run.mjs'
import { preferPort } from './port.mjs'

const USUAL_PORT = 8080
export const RELEASE = '1.4.0'
const VITE_BUILD = [join(ROOT, 'node_modules/vite/bin/vite.js'), 'build', '--outDir']

/**
 * @typedef {object} Shop
 * @property {string} title
 * @property {string} folder
 * @property {string[]} build Node's arguments, up to the output folder.
 * @property {boolean} [hasOwnInstall]
 */

/** @type {Map<string, Shop>} */
export const SHOPS = new Map([
  ['vue3', { title: 'Vue 3 shop with Vite', folder: join(ROOT, 'demo/vue3'), build: VITE_BUILD }],
  [
    'vue2',
    {
      title: 'Vue 2 shop with Vue CLI',
      folder: join(ROOT, 'demo/vue2'),
      build: ['node_modules/@vue/cli-service/bin/vue-cli-service.js', 'build', '--dest'],
      hasOwnInstall: true,
    },
  ],
])

/**
 * Builds a shop and its back end for production, which uploads their maps, and serves them.
 * @param {import('./children.mjs').Children} children
 * @param {Shop} shop
 * @param {import('./receiver.mjs').Receiver} receiver
 * @param {string} builds A folder for the builds.
 * @returns {Promise<string>} The shop's address.
 */
export async function startShop(children, { title, folder, build }, receiver, builds) {
  const pages = join(builds, 'pages')
  const server = join(builds, 'server')
  const env = {
    NODE_ENV: 'production',
    WITNESS_ENDPOINT: receiver.url,
    WITNESS_UPLOAD_TOKEN: receiver.uploadToken,
    WITNESS_PROJECT: 'default',
    WITNESS_RELEASE: RELEASE,
    VITE_WITNESS_ENDPOINT: receiver.url,
    VUE_APP_WITNESS_ENDPOINT: receiver.url,
  }

  console.log(`Building the ${title} and its back end, and uploading their source maps`)
  await Promise.all([
    children.finish('Building the shop', [...build, pages], { cwd: folder, env }),
    children.finish('Building the back end', [...VITE_BUILD, server], { cwd: join(ROOT, 'demo/server'), env }),
  ])

  const child = children.serve('The shop', [join(server, 'main.mjs')], {
    env: { ...env, PORT: await preferPort(USUAL_PORT), SHOP_FOLDER: pages },
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
  })
  const [{ port }] = await Promise.race([once(child, 'message'), children.failure])
  return `http://127.0.0.1:${port}`
}
