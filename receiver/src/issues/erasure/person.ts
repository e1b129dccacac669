import type { StoredReport } from '@vue-witness/protocol'
import { escapeForRegex } from '../../text/search.ts'

export const ERASED = '[erased]'

/** These bound the search where many people share an id, such as `anonymous`. */
const MAX_NAMES = 20
const MAX_KEYS = 100
const SHORTEST_NAME = 4
const SHORTEST_TELLING_ID = 8
/** What goes on with a word. Scripts that put no space between words are left out. */
const SIGN = '[\\p{sc=Latin}\\p{sc=Cyrillic}\\p{sc=Greek}\\p{N}]'

type User = NonNullable<StoredReport['user']>

/** The user who is being erased, and what is known so far of how they are named. */
export class Person {
  /** What they are counted by: their id, and their addresses, for the reports that had no id. */
  readonly keys = new Set<string>()
  /** The issues that they met. */
  readonly issueIds = new Set<number>()
  /** Their ids, addresses and names. */
  readonly names = new Set<string>()
  /** Those that can mean no one else, wherever they stand: addresses, and long ids. */
  readonly telling = new Set<string>()
  private patterns: Partial<Record<'names' | 'telling', RegExp>> = {}

  /** `given` is their id or their address. */
  constructor(private readonly given: string) {
    this.learn({ id: given })
  }

  is(user: User | null | undefined): user is User {
    const key = user?.id ?? user?.email ?? user?.name
    return key !== undefined && (this.keys.has(key) || user?.email?.toLowerCase() === this.given.toLowerCase())
  }

  learn({ id, email, name }: User): void {
    for (const key of [id, email]) if (key && this.keys.size < MAX_KEYS) this.keys.add(key)
    if (this.names.size >= MAX_NAMES) return
    for (const each of [id, email, name]) if (each) this.names.add(each)
    for (const each of [id, email]) if (each && isTelling(each)) this.telling.add(each)
    this.patterns = {}
  }

  /** Text that the JSON of each report of theirs has, or of one that mentions them. */
  get signs(): string[] {
    const others = [...this.keys].filter((key) => !this.telling.has(key))
    const asUser = others.map((key) => (key.includes('@') ? inJson(key) : `"user":{"id":"${inJson(key)}"`))
    if (!this.telling.has(this.given)) asUser.push(`"user":{"name":"${inJson(this.given)}"`)
    return [...asUser, ...spellings(this.telling).map(inJson)]
  }

  /** The same for what `hideNames` hides. */
  get signsOfNames(): string[] {
    return spellings(this.names).map(inJson)
  }

  /** For any text. */
  hideMentions(text: string): string {
    return text.replace((this.patterns.telling ??= patternOf(this.telling)), ERASED)
  }

  /** For text that is about them, where a name or a short id is theirs too. */
  hideNames(text: string): string {
    return text.replace((this.patterns.names ??= patternOf(this.names)), ERASED)
  }
}

function isTelling(name: string): boolean {
  return /.@./.test(name) || (name.length >= SHORTEST_TELLING_ID && /\d/.test(name))
}

function inJson(text: string): string {
  return JSON.stringify(text).slice(1, -1)
}

/** As they stand, and as a URL has them. */
function spellings(names: Set<string>): string[] {
  const long = [...names].filter((name) => name.length >= SHORTEST_NAME || /\P{ASCII}./u.test(name))
  return [...new Set(long.flatMap((name) => [name, encodeURIComponent(name)]))]
}

/** Whole words only: `ada@shop.example` is not in `nada@shop.example`, nor in `jo.ada@shop.example`. */
function patternOf(names: Set<string>): RegExp {
  const choices = spellings(names)
    .sort((one, other) => other.length - one.length)
    .map((name) => {
      const text = escapeForRegex(name)
      if (/@|%40/.test(name)) return `(?:(?<=%[\\da-f]{2})|(?<![a-z\\d][._+-]?))${text}(?!\\.?[a-z\\d])`
      return `(?<!${SIGN})${text}(?!${SIGN})`
    })
  return new RegExp(choices.join('|') || '(?!)', 'giu')
}
