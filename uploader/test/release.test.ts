import { execFileSync } from 'node:child_process'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { addReleaseTag, findRelease } from '../src/index.ts'
import { folderOf } from './support/builds.ts'

beforeEach(() => {
  for (const name of Object.keys(process.env).filter((name) => /SHA|COMMIT|VERSION|VCS|^WITNESS_/.test(name)))
    vi.stubEnv(name, undefined)
})
afterEach(() => void vi.unstubAllEnvs())

test('the release is WITNESS_RELEASE, then the git commit, then the commit that CI names', () => {
  const folder = folderOf({})
  const git = (...args) => execFileSync('git', args, { cwd: folder, encoding: 'utf8', stdio: 'pipe' }).trim()
  expect(findRelease(folder)).toBeUndefined()

  vi.stubEnv('GITHUB_SHA', '')
  vi.stubEnv('BUILDKITE_COMMIT', 'HEAD')
  vi.stubEnv('GIT_COMMIT', 'from-ci')
  git('init')
  expect(findRelease(folder)).toBe('from-ci')

  git(
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.com',
    'commit',
    '--allow-empty',
    '--no-gpg-sign',
    '-m',
    'Start',
  )
  expect(findRelease(folder)).toBe(git('log', '--format=%H'))

  vi.stubEnv('WITNESS_RELEASE', ' 1.4.0 ')
  expect(findRelease(folder)).toBe('1.4.0')
})

const TAG = '<meta name="witness-release" content="1.0">'

test.each([
  `<head><meta charset="utf-8">${TAG}<title>Shop</title>`,
  `<HTML><HEAD lang=en>${TAG}</HEAD>`,
  `<!-- <head> --><html>${TAG}<header></header>`,
  `<!doctype html>${TAG}<script>write('<meta charset=utf-8>')</script>`,
  `${TAG}<div id="app"></div>`,
])('the tag goes where it is in %s', (page) => {
  expect(addReleaseTag(page.replace(TAG, ''), '1.0')).toBe(page)
})

test("a page's own tag wins, and no release adds none", () => {
  expect(addReleaseTag(`<head>${TAG}`, '2.0')).toBe(`<head>${TAG}`)
  expect(addReleaseTag('<head>', undefined)).toBe('<head>')
})

test('a release stays text', () => {
  expect(addReleaseTag('', '"><b>$&')).toBe('<meta name="witness-release" content="&#34;&#62;&#60;b&#62;$&#38;">')
})
