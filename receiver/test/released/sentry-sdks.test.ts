// `sentry-sdks/witness.sqlite` is the data of a receiver with version 2 of the rules, which took a library's frames for the
// app's and a group of errors for a chain. At `TIME`, it was sent each SDK's envelopes from `releases/41`.
import { expect, test } from 'vitest'
import { sentryReceiver } from '../sentry/support.ts'
import { storageWith } from './storage.ts'

const TIME = Date.parse('2026-06-01T12:00:00Z')

test("an issue from one of Sentry's SDKs gets its fault's reports from the next deployment", async () => {
  const { replay, issues } = await sentryReceiver(await storageWith('sentry-sdks'), () => TIME + 1000)
  const stored = new Set((await issues()).map(({ id }) => id))
  const found = {}
  for (const sdk of ['django', 'dotnet', 'go', 'java', 'laravel', 'php', 'rails', 'spring'])
    found[sdk] = (await replay(`${sdk}-42`)).map(({ issueId }) => (stored.has(issueId) ? issueId : 'new'))
  // Where the order of a group's members had split a fault, its oldest issue goes on. A fault that had been hidden in
  // another's issue gets its own.
  expect(found).toEqual({
    django: [1, 2, 2, 4, 'new'],
    dotnet: [5, 6, 6, 8, 'new'],
    go: [9, 10, 10, 12, 10, 10],
    java: [15, 16, 17, 17],
    laravel: [19, 20, 21],
    php: [22, 23, 24],
    rails: [25, 26],
    spring: [27, 28, 29, 29],
  })
})

test('another fault in the same words, from the same library, does not take a stored issue', async () => {
  const { take, replay } = await sentryReceiver(await storageWith('sentry-sdks'), () => TIME + 1000)
  const frames = [
    { module: 'com.example.shop.Returns', filename: 'Returns.java', function: 'collect', lineno: 5 },
    { module: 'java.util.Objects', filename: 'Objects.java', function: 'requireNonNull', lineno: 235 },
  ]
  const exception = [{ type: 'NullPointerException', value: 'address', stacktrace: { frames } }]
  expect((await take({ platform: 'java', environment: 'java', exception })).issueId).toBe(31)
  expect((await replay('java-42'))[0].issueId).toBe(15)
})
