import { isSite, type Mention } from './mentions.ts'

/** The compiler adds `.value` to refs, so this word never counts as shared. */
const REF_VALUE = 'value'

/**
 * Takes out of both sides the words that only one has, which can't help to pair them: what the compiler adds, and
 * the variables, tags and classes that it turns into something that a minifier renames.
 */
export function inSharedWords(compiled: Mention[], written: Mention[]): [Mention[], Mention[]] {
  return [keepWordsOf(written, compiled), keepWordsOf(compiled, written)]
}

function keepWordsOf(other: Mention[], mentions: Mention[]): Mention[] {
  const words = new Set(other.flatMap(({ name, setting }) => [name, ...setting.conditions.flatMap(wordsOfLabel)]))
  words.delete(REF_VALUE)
  const tags = new Set(other.map(({ setting }) => setting.tag))
  const classes = new Set(other.map(({ setting }) => setting.staticClass))
  const shared = (list: string[]) => list.filter((word) => words.has(word)).join()

  return mentions.map((mention) => {
    const { path, next, setting } = mention
    const root = path.findIndex((word) => words.has(word))
    return {
      ...mention,
      path: root < 0 ? [] : path.slice(root),
      next: isSite(mention) && mention.argument !== undefined ? shared(next.split(',')) : next,
      setting: {
        ...setting,
        tag: tags.has(setting.tag) ? setting.tag : '',
        staticClass: classes.has(setting.staticClass) ? setting.staticClass : '',
        conditions: setting.conditions.map((label) => label[0] + shared(wordsOfLabel(label))),
      },
    }
  })
}

function wordsOfLabel(label: string): string[] {
  return label.slice(1).split(',')
}
