// The rules behind "The receiver's floors" in docs/architecture.md.

const SOURCE = '^receiver/src/'
const TESTS = '^(bench|e2e|[^/]+/test)/'

/** From the ground up. Every entry of `receiver/src` must stand on one. */
const FLOORS = [
  ['collections', 'text', 'time'],
  ['analysis', 'platform'],
  ['access', 'issues', 'projects', 'releases'],
  ['health', 'intake', 'performance'],
  ['alerts'],
  ['dashboard', 'jobs', 'mcp', 'sentry'],
  ['cli.ts', 'commands', 'index.ts', 'receiver.ts'],
]

/** Whether an issue has returned depends on which release is live, and a project's description names that. */
const NEIGHBOURS = { issues: ['releases'], projects: ['releases'] }

const anyOf = (entries) => `${SOURCE}(${entries.join('|').replaceAll('.', '[.]')})(/|$)`

const floorRules = FLOORS.slice(0, -1).flatMap((floor, index) =>
  floor.map((folder) => ({
    name: 'only-floors-below',
    comment: 'Move what both need to a floor below them, or have receiver.ts pass it in.',
    from: { path: anyOf([folder]) },
    to: { path: SOURCE, pathNot: anyOf([folder, ...(NEIGHBOURS[folder] ?? []), ...FLOORS.slice(0, index).flat()]) },
  })),
)

const rules = [
  ...floorRules,
  {
    name: 'on-a-floor',
    comment: 'Give this folder a floor, here and in docs/architecture.md.',
    from: {},
    to: { path: SOURCE, pathNot: anyOf(FLOORS.flat()) },
  },
  {
    name: 'analysis-is-plain',
    comment: '`vue-witness resolve` runs analysis/ with no server and no database.',
    from: { path: anyOf(['analysis']) },
    to: { path: 'node_modules/(@types/)?(koa|@koa/[^/]+|kysely|@photostructure/sqlite|pg)/' },
  },
  {
    name: 'source-needs-no-tests',
    comment: 'What ships must not import tests or benchmarks.',
    from: { path: '^[^/]+/src/' },
    to: { path: TESTS },
  },
  {
    name: 'support-stands-alone',
    comment: 'All tests and benchmarks build on e2e/support/, so move what it needs into it.',
    from: { path: '^e2e/support/' },
    to: { path: TESTS, pathNot: '^e2e/support/' },
  },
  {
    name: 'packages-use-only-support',
    comment: "e2e's tests build on the packages' tests, so move what both need into e2e/support/.",
    from: { path: '^[^/]+/test/' },
    to: { path: '^e2e/', pathNot: '^e2e/support/' },
  },
  {
    name: 'benchmarks-come-last',
    comment: 'Benchmarks may use the support code of tests, but not the other way round.',
    from: { pathNot: '^bench/' },
    to: { path: '^bench/' },
  },
  {
    name: 'no-circles',
    comment: 'Put the shared type or function in a file that both can import.',
    from: {},
    to: { circular: true },
  },
]

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    // Imports of types count too.
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    doNotFollow: { path: 'node_modules|/fixtures/' },
    exclude: { path: '^[^/]+/dist/|/[.]cache/' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
}
