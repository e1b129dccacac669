/** What a server's report has in place of a browser. */
export const RUNTIMES = ['Node.js', 'Python', 'Ruby', 'PHP', 'Go', 'Java', '.NET']

/** For a stored report's `browser`, such as `Python 3`. */
export function isRuntime(browser: string | null): boolean {
  return browser !== null && RUNTIMES.includes(browser.split(' ', 1)[0]!)
}
