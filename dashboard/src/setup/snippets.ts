import type { Project } from '@vue-witness/protocol'
import { version } from '../../../plugin/package.json'
import type { Answers } from './answers.ts'
import { entryFile, nuxtClientConfig } from './app-code.ts'

export interface Step {
  title: string
  note: string
  /** The variable in which this step needs an upload token. */
  tokenVariable?: string
  snippet?: { file: string; code: string }
}

const INSTALL_NOTE =
  'They are not on npm yet. Clone Vue Witness beside your app, and make the tarballs there: npm ci && npm pack -w plugin -w vite-plugin -w webpack-plugin -w nuxt. Your app commits them, so that teammates and CI can install.'
const COMMAND_NOTE =
  "The command comes with the receiver's package, which can stay outside the app. Run it from the app's root."
const ENTRY_NOTE =
  'This is the whole file of a new app. Keep what else yours has, such as its styles, its other plugins and the element that it mounts on.'
const CONFIG_NOTE = 'Keep your other settings. The maps are uploaded, and left out of what you deploy.'
const TRY_NOTE = 'A dev server sends nothing, so serve the build and open it in a browser.'
const TOKEN_VARIABLE = 'WITNESS_UPLOAD_TOKEN'

/** A receiver with no `publicUrl` knows only its local address, and this page knows the one that reaches it. */
export function dsnAt(endpoint: string, dsn: string): string {
  return dsn.replace(/^.*?(\w+@).*(\/\d+)$/, (_all, key, id) => endpoint.replace('://', `://${key}`) + id)
}

/** The first package is the one that the app imports. */
function installing(...packages: string[]): string {
  const files = packages.map((name) => `vue-witness-${name}-${version}.tgz`)
  return [
    'mkdir -p vendor',
    `cp ${files.map((file) => `../vue-witness/${file}`).join(' ')} vendor`,
    ...files.map((file, index) => `npm install ${index > 0 ? '--save-dev ' : ''}./vendor/${file}`),
    'git add --force vendor/vue-witness-*.tgz',
  ].join('\n')
}

export function setupSteps(answers: Answers, endpoint: string, { name: project, dsn }: Project): Step[] {
  const isDefault = project === 'default'
  const target = `endpoint: '${endpoint}'${isDefault ? '' : `, project: '${project}'`}`
  const step = (title: string, note: string, file: string, code: string): Step => ({
    title,
    note,
    snippet: { file, code },
  })
  const install = (...packages: string[]): Step =>
    step('Install the packages', INSTALL_NOTE, 'Terminal', installing(...packages))
  const watchApp = (file = 'src/main.js', root = '#app'): Step =>
    step('Watch the app', ENTRY_NOTE, file, entryFile(answers, target, root))
  const upload = (file: string, code: string): Step =>
    step('Upload source maps with each build', CONFIG_NOTE, file, code)
  const build: Step = { title: 'Build the app, and open it', note: TRY_NOTE, tokenVariable: TOKEN_VARIABLE }
  const webpackPlugin = `new WitnessPlugin({ ${target} })`
  const requirePlugin = "const { WitnessPlugin } = require('@vue-witness/webpack-plugin')"
  const two = answers.vue === '2' ? '2' : ''

  switch (answers.toolchain) {
    case 'vite':
      return [
        install('plugin', 'vite-plugin'),
        watchApp(),
        upload(
          'vite.config.js',
          `import vue from '@vitejs/plugin-vue${two}'
import { witness } from '@vue-witness/vite-plugin'
import { defineConfig } from 'vite'

export default defineConfig({
  plugins: [vue(), witness({ ${target} })],
})`,
        ),
        build,
      ]
    case 'nuxt':
      return [
        install('nuxt'),
        step(
          'Watch the app and its server, and upload source maps with each build',
          CONFIG_NOTE,
          'nuxt.config.ts',
          `export default defineNuxtConfig({
  modules: [${answers.store === 'pinia' ? "'@pinia/nuxt', " : ''}'@vue-witness/nuxt'],
  witness: { ${target} },
})`,
        ),
        step(
          'Add the extensions',
          'This step is optional. The file goes beside nuxt.config.ts.',
          'witness.client.config.ts',
          nuxtClientConfig(answers),
        ),
        build,
      ]
    case 'cli':
      return [
        install('plugin', 'webpack-plugin'),
        watchApp(),
        upload(
          'vue.config.js',
          `${requirePlugin}\n\nmodule.exports = {\n  configureWebpack: { plugins: [${webpackPlugin}] },\n}`,
        ),
        build,
      ]
    case 'webpack':
      return [
        install('plugin', 'webpack-plugin'),
        watchApp(),
        upload(
          'webpack.config.js',
          `${requirePlugin}\n\nmodule.exports = {\n  // Keep your entry, loaders and other plugins.\n  plugins: [${webpackPlugin}],\n}`,
        ),
        build,
      ]
    case 'rsbuild':
      return [
        install('plugin', 'webpack-plugin'),
        watchApp('src/index.js', '#root'),
        upload(
          'rsbuild.config.mjs',
          `import { pluginVue${two} } from '@rsbuild/plugin-vue${two}'
import { WitnessPlugin } from '@vue-witness/webpack-plugin'

export default {
  plugins: [pluginVue${two}()],
  tools: { rspack: { plugins: [${webpackPlugin}] } },
}`,
        ),
        build,
      ]
    case 'other': {
      const command = `../witness/node_modules/.bin/vue-witness upload dist --endpoint ${endpoint}${isDefault ? '' : ` --project ${project}`}`
      const send = step('Build with source maps, then upload them', COMMAND_NOTE, 'Terminal', command)
      return [
        install('plugin'),
        watchApp(),
        { ...send, tokenVariable: TOKEN_VARIABLE },
        { title: 'Open the app', note: TRY_NOTE },
      ]
    }
    case 'sentry': {
      const point = step(
        "Point Sentry's build plugin here",
        "Where the plugin's url, authToken or project option is set, change that instead.",
        'Terminal',
        `export SENTRY_URL=${endpoint} SENTRY_ORG=any SENTRY_PROJECT=${project}`,
      )
      return [
        step(
          'Change the DSN',
          "Keep Sentry's SDK, in the browser and on your servers.",
          'src/main.js',
          `Sentry.init({\n  // Keep your other options.\n  dsn: '${dsnAt(endpoint, dsn)}',\n})`,
        ),
        { ...point, tokenVariable: 'SENTRY_AUTH_TOKEN' },
      ]
    }
    case 'curl':
      return [
        step(
          'Send a report from anywhere',
          'Only the message is required, and sending needs no token.',
          'Terminal',
          `curl ${endpoint}/api/projects/${project}/reports \\\n  --data '{"message": "The nightly export failed"}'`,
        ),
      ]
  }
}
