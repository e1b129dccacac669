import type { Project } from '@vue-witness/protocol'
import { version } from '../../../plugin/package.json'

export const TOOLCHAINS = {
  vite: 'Vite',
  nuxt: 'Nuxt',
  cli: 'Vue CLI',
  other: 'Another build',
  sentry: 'Sentry',
  curl: 'curl',
}

export interface Step {
  title: string
  note?: string
  file: string
  code: string
}

const INSTALL_NOTE =
  'They are not on npm yet. Clone Vue Witness beside your app, and make the tarballs there: npm ci && npm pack -w plugin -w vite-plugin -w webpack-plugin -w nuxt. Your app commits them, so that teammates and CI can install.'
const COMMAND_NOTE =
  "The command comes with the receiver's package, which can stay outside the app. Run it from the app's root."
const TOKEN_NOTE =
  "Give the build a token as WITNESS_UPLOAD_TOKEN. Make one for this project under Settings, or use the file upload-token in the receiver's data folder."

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

export function setupSteps(toolchain: string, endpoint: string, { name: project, dsn }: Project): Step[] {
  const isDefault = project === 'default'
  const target = `endpoint: '${endpoint}'${isDefault ? '' : `, project: '${project}'`}`
  const shell = (title: string, code: string, note?: string): Step => ({ title, note, file: 'Terminal', code })
  const install = (...buildPlugin: string[]): Step =>
    shell('Install the packages', installing('plugin', ...buildPlugin), INSTALL_NOTE)
  const watchApp = (host: string): Step => ({
    title: 'Watch the app',
    file: 'src/main.js',
    code: `import { createWitness } from '@vue-witness/plugin'\n\n${host}.use(createWitness({ ${target}, router }))`,
  })
  const upload = { title: 'Upload source maps with each build', note: TOKEN_NOTE }

  switch (toolchain) {
    case 'nuxt':
      return [
        shell('Install the module', installing('nuxt'), INSTALL_NOTE),
        {
          title: 'Watch the app and its server, and upload source maps with each build',
          note: TOKEN_NOTE,
          file: 'nuxt.config.ts',
          code: `export default defineNuxtConfig({\n  modules: ['@vue-witness/nuxt'],\n  witness: { ${target} },\n})`,
        },
      ]
    case 'cli':
      return [
        install('webpack-plugin'),
        watchApp('Vue'),
        {
          ...upload,
          file: 'vue.config.js',
          code: `const { WitnessPlugin } = require('@vue-witness/webpack-plugin')\n\nmodule.exports = {\n  configureWebpack: { plugins: [new WitnessPlugin({ ${target} })] },\n}`,
        },
      ]
    case 'other':
      return [
        install(),
        watchApp('app'),
        shell(
          'Build with source maps, then upload them',
          `../witness/node_modules/.bin/vue-witness upload dist --endpoint ${endpoint}${isDefault ? '' : ` --project ${project}`}`,
          `${COMMAND_NOTE} ${TOKEN_NOTE}`,
        ),
      ]
    case 'sentry':
      return [
        {
          title: 'Change the DSN',
          note: "Keep Sentry's SDK, in the browser and on your servers.",
          file: 'src/main.js',
          code: `Sentry.init({\n  app,\n  dsn: '${dsnAt(endpoint, dsn)}',\n})`,
        },
        {
          title: "Point Sentry's build plugin here",
          note: TOKEN_NOTE.replace('WITNESS_UPLOAD_TOKEN', 'SENTRY_AUTH_TOKEN'),
          file: 'vite.config.js',
          code: `sentryVitePlugin({\n  url: '${endpoint}',\n  org: 'any',\n  project: '${project}',\n})`,
        },
      ]
    case 'curl':
      return [
        shell(
          'Send a report from anywhere',
          `curl ${endpoint}/api/projects/${project}/reports \\\n  --data '{"message": "The nightly export failed"}'`,
          'Only the message is required, and sending needs no token.',
        ),
      ]
    default:
      return [
        install('vite-plugin'),
        watchApp('app'),
        {
          ...upload,
          file: 'vite.config.js',
          code: `import { witness } from '@vue-witness/vite-plugin'\n\nexport default defineConfig({\n  plugins: [vue(), witness({ ${target} })],\n})`,
        },
      ]
  }
}
