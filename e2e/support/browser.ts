import { chromium } from 'playwright-core'
import { findBrowser } from '../../scripts/browsers.mjs'

/** These load the address bar's popups as pages in each new window, even a headless one. */
export const ADDRESS_BAR_FEATURES = ['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup', 'WebUIOmniboxFullPopup']

/** What Playwright turns off. They are repeated here since Chromium reads only the last `--disable-features`. */
const PLAYWRIGHT_FEATURES = [
  'AimEnabled',
  'AvoidCorsURLLoaderRestartOnRedirect',
  'AvoidUnnecessaryBeforeUnloadCheckSync',
  'DestroyProfileOnBrowserClose',
  'HttpsFirstBalancedModeAutoEnable',
  'HttpsUpgrades',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
  'SuppressFullscreenFromUnfocusedView',
  'TcpPortRandomizationWin',
  'ThirdPartyStoragePartitioning',
]

export function launchChromium({ args = [], ...options }: Parameters<typeof chromium.launch>[0] = {}) {
  // A spare renderer serves only its own context, and most open one page. An emulated GPU is slower than none.
  const features = [...PLAYWRIGHT_FEATURES, ...ADDRESS_BAR_FEATURES, 'SpareRendererForSitePerProcess']
  return chromium.launch({
    executablePath: findBrowser('chromium'),
    args: [`--disable-features=${features.join()}`, '--disable-gpu', ...args],
    ...options,
  })
}
