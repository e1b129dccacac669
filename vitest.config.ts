import vue from '@vitejs/plugin-vue'
import { defineConfig } from 'vitest/config'

const NOT_TESTS = ['**/node_modules/**', '**/fixtures/**', '**/.cache/**']
const SLOW = '**/*.slow.test.ts'
const RECEIVER = 'receiver/test/**/*.test.ts'
const MINUTE = 60_000
/** The receiver keeps no state in its modules, and loading them takes longer than most files' tests. */
const SHARED = { isolate: false }

function project(name: string, include: string[], exclude: string[], timeout: number, options = {}) {
  return {
    plugins: [vue()],
    test: {
      name,
      include,
      exclude: [...NOT_TESTS, ...exclude],
      testTimeout: timeout,
      hookTimeout: 10 * MINUTE,
      expect: { poll: { timeout: 20_000 } },
      ...options,
    },
  }
}

export default defineConfig({
  test: {
    maxWorkers: 2,
    globalSetup: 'e2e/support/global-setup.ts',
    projects: [
      project('unit', ['*/test/**/*.test.ts'], [SLOW, RECEIVER], MINUTE),
      project('receiver', [RECEIVER], [SLOW], MINUTE, SHARED),
      project('postgres', [RECEIVER], [SLOW], MINUTE, {
        ...SHARED,
        globalSetup: 'receiver/test/support/postgres-setup.ts',
      }),
      project('e2e', ['e2e/**/*.test.ts'], [SLOW, 'e2e/toolchains/**'], 2 * MINUTE),
      project('toolchains', ['e2e/toolchains/**/*.test.ts'], [SLOW], 10 * MINUTE),
      project('slow', [SLOW], [], 15 * MINUTE),
    ],
  },
})
