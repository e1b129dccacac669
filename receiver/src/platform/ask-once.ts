export type AskOnce<Answer> = (key: unknown[], ask: () => Promise<Answer>) => Promise<Answer>

/** Memoizes async lookups by key. It never evicts, so use it for something short-lived, such as one transaction. */
export function askOnce<Answer>(): AskOnce<Answer> {
  const answers = new Map<string, Promise<Answer>>()
  return (parts, ask) => {
    const key = JSON.stringify(parts)
    if (!answers.has(key)) answers.set(key, ask())
    return answers.get(key)!
  }
}
