import { readdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest'
import { ensureBrowsers, findBrowser } from '../../scripts/browsers.mjs'
import { scratchFolder } from '../support/scratch.ts'

// Elsewhere, browsers are also found outside PATH.
describe.runIf(process.platform === 'linux')('on a machine with no browser', () => {
  let bin: string
  beforeEach(() => {
    bin = scratchFolder()
    vi.stubEnv('PATH', bin).stubEnv('CHROMIUM_PATH', '').stubEnv('FIREFOX_PATH', '')
  })
  afterEach(() => vi.unstubAllEnvs())

  test('apt installs the one that no setting names', async () => {
    for (const name of ['env', 'sudo']) symlinkSync('/usr/bin/env', join(bin, name))
    const apt = `#!/bin/sh\nfor last; do :; done\n[ "$last" = update ] || : > "${bin}/$last"`
    writeFileSync(join(bin, 'apt-get'), apt, { mode: 0o755 })
    vi.stubEnv('FIREFOX_PATH', process.execPath)

    await ensureBrowsers()
    expect([findBrowser('chromium'), findBrowser('firefox')]).toEqual([join(bin, 'chromium'), process.execPath])
    expect(readdirSync(bin)).not.toContain('firefox-esr')
  })

  test('with no apt, the error names the setting', async () => {
    await expect(ensureBrowsers()).rejects.toThrow(/no apt-get.*set CHROMIUM_PATH/)
  })

  test('a setting that leads nowhere is named', () => {
    vi.stubEnv('CHROMIUM_PATH', join(bin, 'missing'))
    expect(() => findBrowser('chromium')).toThrow(/^CHROMIUM_PATH is .*missing, which does not exist/)
  })
})
