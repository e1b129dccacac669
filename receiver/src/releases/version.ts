/** `1.2.3`, `v1.2`, `shop@1.2.3-rc.1+45` and `2026.12.20`, but not a date that starts with its day or month. */
const VERSION = /^(?!\d\d?\.\d\d?\.20\d\d\b)(\D*?)v?(\d+(?:\.\d+)+)([-_+. a-z].*)?$/i
/** `42`, `v42`, `build-42` and `shop@42`. Seven digits alone may be a commit, and `pr-42` may ship before `pr-41`. */
const COUNTER = /^(?!\d{7})((?:\D*@)?(?:(?:build|release|rev|r)[-_ ]?)?)v?(\d+)$/i
const PRERELEASE = /^[-.]?((?:alpha|beta|rc|pre|preview|next|dev|canary|nightly|snapshot)(?![a-z])[^+]*)/i
/** A commit in a prerelease, as in `dev.9f3a1c2`, tells nothing of the order. */
const COMMIT = /[-.]g?(?=\d*[a-f])[\da-f]{7,}\b/i
/** `+45`, ` (45)`, or the number of commits since the tag in the output of `git describe`. */
const BUILD = /\+(?:build\.?)?(\d{1,6})$|\((\d+)\)$|-(\d+)-g[\da-f]{7,}/i

const byNumbers = new Intl.Collator('en', { numeric: true }).compare

interface Version {
  /** Only the versions of one series can be compared. */
  series: string
  numbers: string
  prerelease: string | undefined
  build: string | undefined
}

/** Negative if `one` is the lower version, and 0 if the names don't tell. */
export function compareVersions(one: string, other: string): number {
  const [first, second] = [parseVersion(one), parseVersion(other)]
  if (!first || first.series !== second?.series) return 0
  return (
    byNumbers(first.numbers, second.numbers) ||
    Number(!first.prerelease) - Number(!second.prerelease) ||
    byNumbers(first.prerelease ?? '', second.prerelease ?? '') ||
    (first.build && second.build ? byNumbers(first.build, second.build) : 0)
  )
}

/** Whether going from one version to another would skip a whole major version, as from `1.4.0` to `999.9.9`. */
export function skipsMajorVersion(from: string, to: string): boolean {
  const majorOf = (name: string): number => parseInt(VERSION.exec(name)?.[2] ?? '')
  return compareVersions(to, from) > 0 && majorOf(to) > majorOf(from) + 1
}

function parseVersion(name: string): Version | undefined {
  const [, series, numbers, suffix = ''] = VERSION.exec(name) ?? COUNTER.exec(name) ?? []
  if (series === undefined || !numbers) return undefined
  return {
    series,
    numbers: numbers.replace(/(?:\.0)+$/, ''),
    prerelease: PRERELEASE.exec(suffix)?.[1]!.replace(COMMIT, ''),
    build: BUILD.exec(suffix)?.slice(1).join(''),
  }
}
