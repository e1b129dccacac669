import type { NoiseKind } from '@vue-witness/protocol'

export interface Sign {
  kind: NoiseKind
  /** The reports of one sign form one issue, so this must never change. */
  id: string
  /** What happened, as the start of a sentence. */
  what: string
  /** Tried on `Name: message`, or on the message alone where what was thrown has no name. */
  patterns: RegExp[]
  /** Replaces the message as the issue's title, where the message holds the visitor's own values. */
  title?: string
  /** The app's own code could fail in these words too, so it holds only where no frame is in a script file. */
  onlyIfInjected?: true
  /** Where the app is itself an extension, these words are about the app. */
  unlessAppIsExtension?: true
}

export const OFFLINE: Sign = {
  kind: 'cancelled',
  id: 'offline',
  what: 'The visitor had lost their connection',
  // Safari.
  patterns: [/^TypeError: The Internet connection appears to be offline/],
}

export const ABORTED: Sign = {
  kind: 'cancelled',
  id: 'aborted',
  what: 'The app or the browser called off a request or another task, as happens when a visitor leaves',
  patterns: [
    // fetch, body reads, media, sharing and view transitions. IndexedDB gives this name to a write that failed.
    /^AbortError(?!.*(?:transaction|quota|timed? ?out))\b/i,
    // axios 1, Monaco and TanStack Query. A time-out has another name.
    /^(?:Cancell?ed|Cancel|Cancellation)(?:Error)?:/,
    // axios 0.x cancels with an object that is no error.
    /^Cancel$|^\{.*\b__CANCEL__\b/,
    // axios, when the browser aborts its XHR; and jQuery's jqXHR.
    /^(?:Axios)?Error: Request aborted$|^\{.*"statusText":"abort"/,
    // Safari, for a fetch that a navigation cut off, in the language of the system.
    /^TypeError: (?:cancelled|annulé|abgebrochen|cancelado|annullato|geannuleerd|отменено|已取消|キャンセルしました|취소됨)$/i,
  ],
}

/**
 * The messages that are known not to be faults. A pattern must be narrow enough that no real fault has its words:
 * what it matches alerts no one.
 */
export const SIGNS: Sign[] = [
  ABORTED,
  OFFLINE,
  {
    kind: 'cancelled',
    id: 'service worker',
    what: "The browser could not fetch the service worker's script, as happens when a visitor's connection drops",
    patterns: [
      // Chromium has other words for a 404, a wrong type, a bad certificate and a script that throws.
      /^TypeError: Failed to (?:register|update) a ServiceWorker\b.*An unknown error occurred when fetching the script/,
      // Firefox and Safari say the same of a 404, which alerts once a visitor meets it in Chromium.
      /^TypeError: ServiceWorker script at \S+ for scope \S+ encountered an error during installation/,
      /^TypeError: Script \S+ load failed$/,
    ],
  },
  {
    kind: 'cancelled',
    id: 'view transition',
    what: 'The browser changed the page without its animation, as it does when the page is hidden, resized or slow',
    patterns: [
      // Chromium; and then Firefox and Safari, which name the feature in each message.
      /^(?:InvalidState|Timeout|Abort)Error: Transition was (?:aborted|skipped)/,
      /^(?:InvalidState|Timeout|Abort)Error: .*\bview[ -]?transition/i,
    ],
  },
  {
    kind: 'cancelled',
    id: 'dismissed',
    what: 'The visitor dismissed a dialog or a prompt, and the app does not catch the rejection',
    patterns: [
      // Element UI, Element Plus, Vant and Mint UI reject with the action; SweetAlert2 used to, with the reason.
      /^(?:close|closed|overlay|backdrop|esc|escape)$/,
      /^(?:Error: )?(?:user )?(?:cancel|cancell?ed|dismiss|dismissed|abort|aborted)(?: by (?:the )?user)?\.?$/i,
      // uni-app and WeChat's SDK, wallets, Capacitor's plugins, and permission prompts.
      /^(?:\{"errMsg":")?\w+:(?:fail )?cancel\b/,
      /^(?:\w+: )?User (?:rejected the request|cancell?ed photos app)|^(?:\w+: )?Share cancell?ed$/,
      /^NotAllowedError: Permission (?:dismissed|denied by user)$/,
    ],
  },
  {
    kind: 'cancelled',
    id: 'navigation',
    what: 'A navigation gave way to another, or led to the page that was already open',
    patterns: [
      // vue-router 3 rejects these.
      /^NavigationDuplicated: |^Error: (?:Avoided redundant navigation to|Redirected when going from ")/,
      /^Error: Navigation (?:cancelled|aborted) from "/,
    ],
  },
  {
    kind: 'cancelled',
    id: 'resize',
    what: 'The browser put off some resize callbacks until the next frame',
    patterns: [/^(?:Error: )?ResizeObserver loop (?:limit exceeded|completed with undelivered notifications)/],
  },
  {
    kind: 'validation',
    id: 'form',
    what: 'A form did not pass its validation, and the app does not catch the rejection',
    title: 'A form did not pass its validation',
    patterns: [
      // Element UI.
      /^false was thrown$/,
      // async-validator's errors: by field from Element Plus, in lists from Naive UI, and in an error of its own.
      /^[{[](?!"(?:errors|details|data|code|status)":).*\{"message":"(?:[^"\\]|\\.)*","field(?:Value)?":/,
      /^Error: Async Validation Error$/,
      // The same, where every field that failed is a password, and so is masked whole.
      /^\{(?:"(?=[^"]*(?:passw|pwd))[^"]*":"\[masked\]",?)+\}$/i,
      // Ant Design Vue. Its `values` come first, and may fill the whole message.
      /^\{.*\berrorFields\b|^\{"values":\{.*[^}]$/,
      // Vant.
      /^\[\{"name":"[^"]*","message":/,
    ],
  },
  {
    kind: 'third-party',
    id: 'bridge',
    what: 'An in-app browser or a WebView put a script of its own into the page, and that failed',
    patterns: [
      // Facebook's and Instagram's.
      /\b(?:_AutofillCallbackHandler|_pcmBridgeCallbackHandler|instantSearchSDKJSBridgeClearHighlight)\b/,
      // Android's bridge, once its page is closing.
      /\bJava (?:object is gone|exception was raised during method invocation|bridge method)/,
      // Chrome, Firefox and Brave on iOS; UC, Vivo, Zalo, TikTok and Samsung's browsers.
      /\b(?:__gCrWeb|__firefox__|ucbrowser|ucapi|vivoNewsDetailPage|zaloJSV2|ToutiaoJSBridge|SamsungAutofill)\b/,
      /\bWKWebView API client did not respond to this postMessage/,
    ],
  },
  {
    kind: 'third-party',
    id: 'injected',
    what: 'A browser or an app ran a line of its own in the page, and that failed',
    onlyIfInjected: true,
    patterns: [
      // The bridges of WKWebView, WeChat and Alipay, and the wallet of Brave on iOS.
      /\bwebkit\.messageHandlers\b|\b(?:Weixin|Alipay)JSBridge\b|\bwindow\.ethereum\b/,
    ],
  },
  {
    kind: 'extension',
    id: 'messaging',
    what: 'A browser extension failed in the page',
    unlessAppIsExtension: true,
    patterns: [
      // Their messaging, whose errors have no frames.
      /\bExtension context invalidated|\bReceiving end does not exist|\bInvalid call to runtime\.\w+\(\)/,
      /\bmessage (?:channel|port) closed before a response was received/,
    ],
  },
  {
    kind: 'cancelled',
    id: 'extension updated',
    what: 'The extension was updated or turned off while its script was still in a page',
    patterns: [/\bExtension context invalidated/],
  },
  {
    kind: 'bot',
    id: 'scanner',
    what: 'A mail scanner opened a link to the page, and its own script failed',
    // Outlook's Safe Links, which runs CefSharp.
    patterns: [/\bObject Not Found Matching Id:\d+/],
  },
]

/** Where Meta's in-app browsers on Android say that their own scripts come from. */
export const IN_APP_SCRIPT = /^iabjs:/

/** Tags for analytics, advertising, chat and consent. Their scripts are not the app's, whatever they are called. */
export const TAG_HOSTS = [
  'googletagmanager.com',
  'google-analytics.com',
  'analytics.google.com',
  'googlesyndication.com',
  'googleadservices.com',
  'doubleclick.net',
  'translate.googleapis.com',
  'connect.facebook.net',
  'analytics.tiktok.com',
  'snap.licdn.com',
  'bat.bing.com',
  'clarity.ms',
  'hotjar.com',
  'hm.baidu.com',
  'mc.yandex.ru',
  'cdn.segment.com',
  'cloudflareinsights.com',
  'intercomcdn.com',
  'zdassets.com',
  'crisp.chat',
  'tawk.to',
  'hs-scripts.com',
  'hs-analytics.net',
  'cookielaw.org',
  'cookiebot.com',
]

/** CDNs for libraries that an app has chosen, so a failure in one counts as the app's. */
export const LIBRARY_HOSTS = [
  'unpkg.com',
  'jsdelivr.net',
  'cdnjs.cloudflare.com',
  'esm.sh',
  'skypack.dev',
  'jspm.io',
  'ajax.googleapis.com',
  'code.jquery.com',
  'bootcdn.net',
  'bootcss.com',
  'staticfile.org',
  'staticfile.net',
]
