import type { StoredReport } from '@vue-witness/protocol'
import { escapeForRegex } from '../../text/search.ts'
import { userKey } from '../reports/user.ts'

const ERASED = '[erased]'

/** These bound the search where many people share an id, such as `anonymous`. */
const MAX_NAMES = 20
const MAX_KEYS = 100
const SHORTEST_NAME = 4
const SHORTEST_UNIQUE_ID = 8
/** A character that continues a word. Writing systems with no spaces between words are left out. */
const WORD_CHARACTER = '[\\p{sc=Latin}\\p{sc=Cyrillic}\\p{sc=Greek}\\p{N}]'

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
  readonly uniqueNames = new Set<string>()
  private patterns: Partial<Record<'names' | 'uniqueNames', RegExp>> = {}

  /** `given` is their id or their address. */
  constructor(private readonly given: string) {
    this.learn({ id: given })
  }

  is(user: User | null | undefined): user is User {
    const key = userKey(user)
    return key !== undefined && (this.keys.has(key) || user?.email?.toLowerCase() === this.given.toLowerCase())
  }

  learn({ id, email, name }: User): void {
    for (const key of [id, email]) if (key && this.keys.size < MAX_KEYS) this.keys.add(key)
    if (this.names.size >= MAX_NAMES) return
    for (const each of [id, email, name]) if (each) this.names.add(each)
    for (const each of [id, email]) if (each && isUnique(each)) this.uniqueNames.add(each)
    this.patterns = {}
  }

  /** Substrings for a first search in SQL: the JSON of every report from or about the person contains one. */
  get searchTerms(): string[] {
    const others = [...this.keys].filter((key) => !this.uniqueNames.has(key))
    const asUser = others.map((key) => (key.includes('@') ? inJson(key) : `"user":{"id":"${inJson(key)}"`))
    if (!this.uniqueNames.has(this.given)) asUser.push(`"user":{"name":"${inJson(this.given)}"`)
    return [...asUser, ...spellings(this.uniqueNames).map(inJson)]
  }

  /** Substrings for finding, in SQL, the JSON that `hideNames` may change. */
  get nameSearchTerms(): string[] {
    return spellings(this.names).map(inJson)
  }

  /** Hides the person's unique names, which is safe in any text. */
  hideMentions(text: string): string {
    return text.replace((this.patterns.uniqueNames ??= patternOf(this.uniqueNames)), ERASED)
  }

  /** Hides all of the person's names and ids. Use it only on text that is known to be about them. */
  hideNames(text: string): string {
    return text.replace((this.patterns.names ??= patternOf(this.names)), ERASED)
  }
}

function isUnique(name: string): boolean {
  return /.@./.test(name) || (name.length >= SHORTEST_UNIQUE_ID && /\d/.test(name))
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
      return `(?<!${WORD_CHARACTER})${text}(?!${WORD_CHARACTER})`
    })
  return new RegExp(choices.join('|') || '(?!)', 'giu')
}
