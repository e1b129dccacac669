import { ANY_PASSWORD, ANY_WORD, isSecretKey, isSecretParameter, WORD } from '@vue-witness/protocol'
import { attempt } from '../core/guard.ts'
import { isObject, type Fields } from '../core/snapshot.ts'
import type { IsInCode } from './code.ts'
import { createStandIns } from './stand-ins.ts'

/** A larger number could be a year of birth, a balance or an account's. */
const SMALL_NUMBER = /^-?\d{1,3}$/
/** So short an entry also stands in any answer by chance. */
const MAX_COMMON_LENGTH = 2
const PASSWORD_KEY = /(password|pwd)$/i
/** An app with an address picker holds the name of every place, so also of the visitor's. */
const PLACE_KEY = /city|province|region|district/i
const JWT = /eyJ[\w-]+\.(eyJ[\w-]+)/

export interface Mask {
  /** A text or JSON is kept as far as it is public. A secret is never kept. */
  text(text: string, isSecret?: boolean, key?: string): string
  /** Nothing of what was typed is kept. */
  entry(text: string): string
  url(url: string): string
  /** For what an app puts together from its own words, such as a class or a key in storage. */
  name(name: string): string
  message(message: string): string
}

/** Decides what may leave the page: the app's own words, small numbers, flags, and the names of fields. */
export function createMask(isInCode: IsInCode, typed: string[]): Mask {
  const standIns = createStandIns()
  const entries = typed.map((entry) => entry.trim().toLowerCase())
  // Apps split an entry into tags or terms.
  const typedWords = new Set(entries.flatMap((entry) => [entry, ...entry.split(/[\s,]+/)]))
  const isTyped = (text: string, minLength = MAX_COMMON_LENGTH): boolean =>
    text.length > minLength && typedWords.has(text.trim().toLowerCase())
  /** Scripts hold all sorts of numbers by chance. */
  const isOwnText = (text: string): boolean => /\p{L}/u.test(text) && isInCode(text)

  function maskText(text: string, isSecret?: boolean, key = ''): string {
    if (text && PASSWORD_KEY.test(key)) return ANY_PASSWORD
    if (isTyped(text)) return standIns.replace(text)
    const json = /^\s*([[{"]|true$|false$)/.test(text) ? attempt(() => JSON.parse(text)) : undefined
    if (json !== undefined) return JSON.stringify(maskData(json, isSecret, key))
    // Apps read a token's claims. Its signature is the secret.
    const claims = attempt(() => atob(JWT.exec(text)![1]!.replace(/-/g, '+').replace(/_/g, '/')))
    if (claims) return `e30.${btoa(maskText(claims)).replace(/=/g, '')}.x`
    if (isSecret || PLACE_KEY.test(key)) return standIns.replace(text)
    if (SMALL_NUMBER.test(text) || isOwnText(text)) return text
    return /^(\/|https?:\/\/)/.test(text) ? maskUrl(text) : standIns.replace(text)
  }

  function maskData(value: unknown, isSecret?: boolean, key = ''): unknown {
    if (typeof value === 'string') return maskText(value, isSecret, key)
    if (typeof value === 'number') {
      // Some APIs say `code: 20000` for success, which a minifier writes as 2e4.
      const spellings = [`${value}`, `${value}`.replace(/000+$/, ({ length }) => `e${length}`)]
      const isStatus = /^(code|status)/.test(key) && !isTyped(`${value}`) && spellings.some(isInCode)
      return isStatus ? value : +maskText(`${value}`, isSecret) || 0
    }
    if (Array.isArray(value)) return value.map((item) => maskData(item, isSecret))
    return isObject(value) ? maskFields(value as Fields, isSecret && !/session|auth/i.test(key)) : value
  }

  /** A record keeps even the names that the app does not know, which show a renaming. The keys of a map are data. */
  function maskFields(fields: Fields, isSecret?: boolean): Fields {
    const keys = Object.keys(fields)
    const known = keys.filter(isOwnText).length
    const isRecord = known > keys.length / 2 || (known > 0 && new Set(keys.map((key) => typeof fields[key])).size > 1)
    const isKept = (key: string): boolean =>
      isOwnText(key) || (isRecord && /^[a-z][a-zA-Z_]*$/.test(key) && !isTyped(key))
    return Object.fromEntries(
      keys.map((key) => [isKept(key) ? key : maskText(key), maskData(fields[key], isSecret || isSecretKey(key), key)]),
    )
  }

  function maskUrl(url: string): string {
    return url.replace(/([^/?&#=]+)=([^&#]*)|[^/?&#]+/g, (part, name?: string, value: string = part) => {
      const plain = attempt(() => decodeURIComponent(value.replace(/\+/g, ' '))) ?? value
      // A search sends the beginnings of an entry too.
      const isSecret = name
        ? isSecretParameter(name) || entries.some((entry) => entry.includes(plain.toLowerCase()))
        : isTyped(plain, 0)
      // Routes may come from the server, and the app reads their parameters by name.
      const masked = !isSecret && /^:\w+$/.test(plain) ? maskName(plain) : maskText(plain, isSecret, name)
      return (
        (name ? `${maskName(name)}=` : '') + (masked === plain ? value : plain === value ? masked : encodeURI(masked))
      )
    })
  }

  function maskName(name: string): string {
    return isOwnText(name) ? name : name.replace(WORD, (word) => (isOwnText(word) ? word : maskText(word)))
  }

  /** A word may be the app's own in one place and data in another. Then it can't be told which the message has. */
  function maskMessage(message: string): string {
    if (isOwnText(message) && !isTyped(message)) return message
    return message.replace(WORD, (word) => {
      const isData = standIns.has(word)
      const isOwn = maskText(word) === word
      return isOwn === isData ? ANY_WORD : isOwn ? word : standIns.replace(word)
    })
  }

  return { text: maskText, entry: standIns.replace, url: maskUrl, name: maskName, message: maskMessage }
}
