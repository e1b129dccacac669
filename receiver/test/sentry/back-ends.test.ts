import { expect, test } from 'vitest'
import { issueSubject } from '../../src/alerts/mail/subject.ts'
import { sentryReceiver } from './support.ts'

const PHP = [
  ['Illuminate\\Support\\ItemNotFoundException in Orders.php', 8],
  [expect.stringMatching(/^Illuminate\\View\\ViewException: Call to a member .* in receipt\.blade\.php$/), null],
  ['DivisionByZeroError: Division by zero in index.php', 16],
]
const JAVA = [
  ['NullPointerException: address in Orders.java', 9],
  ['IllegalArgumentException: A card is needed in Orders.java', 13],
  // The second time, closing a resource failed too.
  ...Array(2).fill(['NumberFormatException: For input string: "many" in Orders.java', 18]),
]
const ADDRESS = "System.Collections.Generic.KeyNotFoundException: The given key 'address'"

// Each group of errors is sent as A and B, as B and A, as A and C, and then as B alone, or in Go as A and B within a wrapper.
test.each([
  {
    sdk: 'rails',
    issues: [0, 1],
    subjects: [
      ['ArgumentError: invalid date in order.rb', 3],
      ["ActionView::Template::Error: undefined method `total' for nil:NilClass in receipt.html.erb", 2],
    ],
  },
  { sdk: 'php', issues: [0, 1, 2], subjects: PHP },
  { sdk: 'laravel', issues: [0, 1, 2], subjects: PHP },
  { sdk: 'java', issues: [0, 1, 2, 2], subjects: JAVA },
  { sdk: 'spring', issues: [0, 1, 2, 2], subjects: JAVA },
  {
    sdk: 'django',
    issues: [0, 1, 1, 2, 3],
    subjects: [
      ['ValueError: day is out of range for month in views.py', 7],
      ...Array(2).fill(["KeyError: 'address' in views.py", 15]),
      ['LookupError: Out of stock in views.py', 11],
      ["KeyError: 'address' in views.py", 15],
    ],
  },
  {
    sdk: 'dotnet',
    issues: [0, 1, 1, 2, 3],
    subjects: [
      ['System.InvalidOperationException: Sequence contains no elements in Orders.cs', 5],
      ...Array(2).fill([expect.stringContaining(ADDRESS), 9]),
      ['System.ArgumentException: Card refused in Orders.cs', 11],
      [expect.stringContaining(ADDRESS), 9],
    ],
  },
  {
    sdk: 'go',
    // The third build is made with `-trimpath`.
    later: [42, 43],
    issues: [0, 1, 1, 2, 1, 1],
    subjects: [
      ['runtime.errorString: runtime error: integer divide by zero in cart.go', 15],
      ...Array(2).fill(['*errors.errorString: no address in main.go', 19]),
      ['*errors.errorString: card refused in main.go', 19],
      ...Array(2).fill(['*errors.errorString: no address in main.go', 19]),
    ],
  },
])("each fault from $sdk is named by the app's file, and keeps its issue in later deployments", async (row) => {
  const { replay, issues } = await sentryReceiver()
  const issueIds = async (build) => (await replay(`${row.sdk}-${build}`)).map(({ issueId }) => issueId)
  const ids = await issueIds(41)
  const stored = await issues()
  const shown = ids.map((id) => stored.find((issue) => issue.id === id))
  expect(shown.map((issue) => [issueSubject('new', issue).replace(/^(?:\[\w+\] )+/, ''), issue.line])).toEqual(
    row.subjects,
  )
  expect(ids.map((id) => id - ids[0])).toEqual(row.issues)
  for (const build of row.later ?? [42]) expect(await issueIds(build)).toEqual(ids)
})

test("a group's other members are shown with their lines, and its wrapper is named", async () => {
  const { replay } = await sentryReceiver()
  expect((await replay('dotnet-41'))[1]).toMatchObject({
    browser: '.NET 10',
    causes: [{ message: 'Out of stock', frames: [{ file: 'Orders.cs', line: 7 }, {}] }],
    data: { otherErrors: ['System.AggregateException: One or more errors occurred.'] },
  })
  expect((await replay('java-41'))[3]).toMatchObject({
    causes: [],
    data: { otherErrors: ['IOException: Already closed'] },
  })
})

/** Frames are given innermost first. */
const thrown = (type, frames, mechanism?) => ({
  type,
  value: 'Failed',
  mechanism,
  stacktrace: { frames: frames.toReversed() },
})
const event = (platform, values, more = {}) => ({ platform, exception: { values }, ...more })

async function stage() {
  const { take, get } = await sentryReceiver()
  const issueOf = async (...given) => get(`/api/issues/${(await take(event(...given))).issueId}`)
  return { take, issueOf }
}

test('whatever a deployment puts into a path or a name starts no issue, and another package or class does', async () => {
  const { issueOf } = await stage()
  const idOf = async (platform, frame) =>
    (await issueOf(platform, [thrown('Fault', [{ lineno: 4, in_app: true, ...frame }])])).id
  const roots = ['/srv/blue', '/srv/green', '/tmp/build_x7Kq', 'D:\\sites\\shop-1.4', '']
  for (const [platform, frameIn] of [
    [
      'php',
      (root) => ({ filename: `${root}/app/Cart.php`, function: `{closure:${root}/app/Cart.php:${root.length}}` }),
    ],
    ['php', (root) => ({ filename: `${root}/app/Job.php`, function: `class@anonymous\0${root}/app/Job.php::run` })],
    ['go', (root) => ({ abs_path: `${root}/cart/cart.go`, module: 'shop/cart', function: 'Add' })],
    ['csharp', (root) => ({ filename: `${root}\\Shop\\Cart.cs`, function: 'void Cart.Add()' })],
    ['python', (root) => ({ filename: `${root}/templates/cart.html` })],
  ]) {
    const ids = await Promise.all(roots.map((root) => idOf(platform, frameIn(root))))
    expect(ids, platform).toEqual(roots.map(() => ids[0]))
  }
  const relative = (folder) => idOf('ruby', { filename: `${folder}/cart.rb` })
  const first = await relative('releases/41/v1')
  for (const build of ['42', '20260601120000', 'shop-1.4.0', '9fceb02'])
    expect(await relative(`releases/${build}/v1`)).toBe(first)
  expect(await relative('releases/41/v2')).not.toBe(first)

  const inGo = (name) => idOf('go', { abs_path: `/src/${name}/handler.go`, module: `shop/${name}`, function: 'Get' })
  expect(await inGo('orders')).not.toBe(await inGo('users'))
  const inJava = (name) => idOf('java', { filename: 'Handler.java', module: `shop.${name}.Handler`, function: 'get' })
  expect(await inJava('orders')).not.toBe(await inJava('users'))
})

const BEFORE_THE_SITE = [
  [
    "Spring's proxy in the app's package, and a library that is on no list",
    'java',
    [
      { module: 'net.rare.Pool', filename: 'Pool.java' },
      { module: 'shop.Cart$$SpringCGLIB$$0', filename: '<generated>', in_app: true },
      { module: 'shop.Api', filename: 'Api.java', in_app: true },
    ],
    'shop/Api.java',
  ],
  [
    "Go's vendor folder, but not a package with that word in its name",
    'go',
    [
      { module: 'github.com/acme/money', abs_path: '/src/vendor/github.com/acme/money/money.go', in_app: true },
      { module: 'example.com/shop/vendors', abs_path: '/src/vendors/list.go', in_app: false },
    ],
    'example.com/shop/vendors/list.go',
  ],
  [
    "Go's own library, in a trimmed build of a module with no host",
    'go',
    [
      { module: 'strings', filename: 'strings/strings.go', in_app: false },
      { module: 'shop/cart', filename: 'shop/cart/cart.go', in_app: false },
    ],
    'shop/cart/cart.go',
  ],
  [
    'a Composer package, but not one that the app has included',
    'php',
    [
      { filename: '/vendor/db/Query.php', in_app: false },
      { filename: '/vendor/shop/Tax.php', in_app: true },
    ],
    '/vendor/shop/Tax.php',
  ],
  [
    'a NuGet package that the SDK does not know',
    'csharp',
    [
      { function: 'void Pool.Take()', package: 'Rare, Version=1.0.0.0', in_app: true },
      { function: 'void Cart.Add()', filename: 'Cart.cs', in_app: true },
    ],
    'Cart.cs',
  ],
  [
    '.NET itself, in an app with no PDB files',
    'csharp',
    [
      { function: 'T Enumerable.First()', package: 'System.Linq, Version=10.0.0.0', in_app: false },
      { function: 'void Cart.Add()', package: 'Shop, Version=1.4.0.0', in_app: true },
    ],
    'Shop.dll',
  ],
]

test("the site lies past the frames that are not the app's, however the SDK has marked them", async () => {
  const { issueOf } = await stage()
  for (const [passed, platform, frames, file] of BEFORE_THE_SITE) {
    const issue = await issueOf(platform, [thrown('Fault', frames)], { modules: { shop: '(devel)' } })
    expect(issue.file, passed).toBe(file)
  }
})

const at = (name) => [{ filename: 'shop/jobs.py', function: name, lineno: 3, in_app: true }]

/** A node is a name, or a list of a name, a mechanism and nodes. The SDKs number a tree from its root, and send it reversed. */
function tree(root) {
  const values = []
  function add(node, parent_id?) {
    const [name, mechanism, ...children] = [node].flat()
    const exception_id = values.length
    values.push({ ...thrown(name, at(name), { ...mechanism, exception_id, parent_id }), value: `${name} failed` })
    for (const child of children) add(child, exception_id)
  }
  add(root)
  return values.reverse()
}
const group = (...members) => ['Group', { is_exception_group: true }, ...members]

test('a tree is one issue for each set of members, however they nest, repeat or are ordered', async () => {
  const { issueOf } = await stage()
  const idOf = async (root, more?) => (await issueOf('python', tree(root), more)).id
  const both = await idOf(group('Stock', 'Card'))
  expect(await idOf(group(group('Card', 'Stock'), ...Array(30).fill('Stock')))).toBe(both)
  expect(await idOf(group('Stock', 'Card', ['Earlier', { source: '__context__' }]))).toBe(both)
  expect(await idOf(group('Stock', 'Card', 'Mail'))).not.toBe(both)
  expect(await idOf(group('Stock', 'Stock'))).toBe(await idOf('Stock'))
  expect(await idOf(group(['Card', {}, 'Timeout'], 'Stock'))).not.toBe(
    await idOf(group(['Card', {}, 'Refused'], 'Stock')),
  )

  const split = { fingerprint: ['{{ default }}', 'north'] }
  expect(await idOf(group('Card', 'Mail', 'Stock'), split)).not.toBe(await idOf(group('Card', 'Stock'), split))
  // An error that was raised while a group was being handled is a fault of its own.
  const handling = await issueOf('python', tree(['Rollback', {}, group('Stock', 'Card')]))
  expect(handling.title).toBe('Rollback: Rollback failed')
  expect(await idOf(['Rollback', {}, group('Card', 'Stock')])).toBe(handling.id)
})

test('a tree with no members, no ids or a cycle is still taken', async () => {
  const { take } = await stage()
  const nameOf = async (...mechanisms) =>
    (
      await take(
        event(
          'python',
          mechanisms.map((mechanism, index) => thrown(`Error${index}`, at('run'), mechanism)),
        ),
      )
    ).name
  const root = { is_exception_group: true, exception_id: 0 }
  expect(await nameOf(root)).toBe('Error0')
  expect(await nameOf({}, { is_exception_group: true })).toBe('Error1')
  expect(await nameOf({ exception_id: 1, parent_id: 0 }, { ...root, parent_id: 1 })).toBe('Error0')
  expect(await nameOf({ exception_id: 1, parent_id: 1 }, root)).toBe('Error1')
})
