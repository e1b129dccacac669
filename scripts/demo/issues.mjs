import { setTimeout as delay } from 'node:timers/promises'

const POLL_MS = 500

/**
 * Prints an open issue, with its place in the source, each time that it gets a report.
 * @param {import('./receiver.mjs').Receiver} receiver
 * @param {string} mailUrl
 * @param {AbortSignal} signal
 * @returns {Promise<never>} Rejects once aborted.
 */
export async function followIssues(receiver, mailUrl, signal) {
  /** @type {Map<number, number>} */
  const counts = new Map()
  for (;;) {
    /** @type {{ issues: import('@vue-witness/protocol').Issue[] }} */
    const { issues } = await receiver.ask('GET', '/api/projects/default/issues?status=open')
    for (const issue of issues.reverse()) {
      if (counts.get(issue.id) !== issue.count) console.log(describe(issue, mailUrl))
      counts.set(issue.id, issue.count)
    }
    await delay(POLL_MS, undefined, { signal })
  }
}

/**
 * @param {import('@vue-witness/protocol').Issue} issue
 * @param {string} mailUrl
 * @returns {string}
 */
function describe({ title, file, line, function: name, count }, mailUrl) {
  const lines = [`\n${title}`]
  if (file) lines.push(`at ${file}${line ? `:${line}` : ''}${name ? ` in ${name}` : ''}`)
  lines.push(`${count > 1 ? `Seen ${count} times, and mailed once. ` : ''}Read the mail at ${mailUrl}`)
  return lines.join('\n  ')
}
