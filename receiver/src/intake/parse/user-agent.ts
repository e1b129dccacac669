import { RUNTIMES } from '@vue-witness/protocol'
import Bowser from 'bowser'
import { isbot } from 'isbot'
import { LRUCache } from 'lru-cache'

export interface ParsedUserAgent {
  browser: string | null
  os: string | null
  isBot: boolean
}

/** The apps that open links in a browser of their own, by their marks in the user agent. */
const IN_APP_BROWSERS = Object.entries({
  Instagram: /\bInstagram\b/,
  Messenger: /\bFB[\w_]+\/(?:Messenger|Orca)/,
  Facebook: /\bFB(?:AN|AV|_IAB)\//,
  WeCom: /\bwxwork\//,
  WeChat: /\bMicroMessenger\//,
  QQ: /\bQQ\/\d/,
  Weibo: /\bWeibo\b/,
  DingTalk: /\bDingTalk\//,
  Feishu: /\b(?:Lark|Feishu)\//,
  Alipay: /\bAlipayClient\//,
  TikTok: /\b(?:musical_ly|trill_|BytedanceWebview)/,
  LINE: /\bLine\/\d/,
  KakaoTalk: /\bKAKAOTALK\b/,
  Snapchat: /\bSnapchat\//,
  LinkedIn: /\[LinkedInApp\]/,
  Pinterest: /\[Pinterest\//,
  X: /\bTwitter(?: for |Android)/,
  Telegram: /\bTelegram-Android\//,
  Google: /\bGSA\/\d/,
}).map(([app, mark]) => ({ name: `${app} in-app browser`, mark }))
const WEB_VIEWS = [
  { name: 'Android WebView', mark: /; wv\)/ },
  // Every browser on iOS names Safari, and a bare WKWebView does not.
  { name: 'iOS WebView', mark: /\((?:iPhone|iPad|iPod)(?!.*\bSafari\/).*\bMobile\// },
]

/** isbot also flags the servers and scripts that send reports, so it is asked only about agents that match this. */
const RUNS_PAGES = /^Mozilla\/.*(?:WebKit|Gecko|compatible;)|bot\b|crawl|spider|externalhit|\+https?:/i
/** Removed before the check for bots, since developers use these tools to test their app or their alerts. */
const TEST_TOOLS = /Headless(?=Chrome|Edg)| (?:Cypress|Electron|Playwright|jsdom|HappyDOM)\/\S+/g

/** As in `Python/3.11.2 (Linux)`. HTTP libraries have such names too, but with no brackets. */
const RUNTIME = new RegExp(`^(?=Node|\\S+ \\()(${RUNTIMES.join('|')})/v?(\\d*)[^ ]*(?: \\((\\w+))?`)

const UNKNOWN: ParsedUserAgent = { browser: null, os: null, isBot: false }
const cache = new LRUCache<string, ParsedUserAgent>({ max: 2000, memoMethod: parse })

export function describeUserAgent(userAgent: string | null): ParsedUserAgent {
  return userAgent ? cache.memo(userAgent) : UNKNOWN
}

function parse(userAgent: string): ParsedUserAgent {
  const runtime = RUNTIME.exec(userAgent)
  if (runtime) return { browser: withMajor(runtime[1], runtime[2]), os: runtime[3] ?? null, isBot: false }
  const { browser, os } = Bowser.parse(userAgent)
  const isBot = RUNS_PAGES.test(userAgent) && isbot(userAgent.replace(TEST_TOOLS, ''))
  const embedded = isBot ? undefined : [...IN_APP_BROWSERS, ...WEB_VIEWS].find(({ mark }) => mark.test(userAgent))
  // Browsers have frozen the versions that they give for desktop systems and Android, so those would mislead.
  return {
    browser: embedded?.name ?? withMajor(browser.name, browser.version),
    os: withMajor(os.name, os.name === 'iOS' ? os.version : undefined),
    isBot,
  }
}

function withMajor(name: string | undefined, version: string | undefined): string | null {
  return name ? `${name.slice(0, 50)} ${/^\d{1,4}/.exec(version ?? '')?.[0] ?? ''}`.trim() : null
}
