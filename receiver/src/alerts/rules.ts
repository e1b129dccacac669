import type { Level } from '@vue-witness/protocol'
import picomatch from 'picomatch'
import type { Config } from '../platform/config/schema.ts'

/** Where an alert goes. What is left out means the default: the usual recipients, and every channel. */
export interface Audience {
  to?: string[] | undefined
  channels?: string[] | undefined
}

/**
 * What rules match against: an issue, or a whole environment. A rule with a level or a path never matches an
 * environment.
 */
interface Topic {
  project: string
  environment: string
  level?: Level
  file?: string | null
}

export type Rules = (topic: Topic) => Audience

export function compileRules(rules: Config['rules']): Rules {
  const compiled = rules.map(({ project, environment, level, path, to, channels }) => {
    const inEnvironment = environment && anyOf(environment)
    const onPath = path && anyOf(path)
    const matches = (topic: Topic): boolean =>
      (!project || project.includes(topic.project)) &&
      (!inEnvironment || inEnvironment(topic.environment)) &&
      (!level || level.some((each) => each === topic.level)) &&
      (!onPath || (!!topic.file && onPath(topic.file)))
    return { matches, audience: { to, channels } }
  })
  return (topic) => compiled.find(({ matches }) => matches(topic))?.audience ?? {}
}

export function isSilent({ channels }: Audience): boolean {
  return channels?.length === 0
}

/** Groups items by audience, leaving out those that no one gets. */
export function byAudience<T>(items: T[], audienceOf: (item: T) => Audience): [Audience, T[]][] {
  const groups = new Map<string, [Audience, T[]]>()
  for (const item of items) {
    const audience = audienceOf(item)
    if (isSilent(audience)) continue
    const key = JSON.stringify(audience)
    if (!groups.has(key)) groups.set(key, [audience, []])
    groups.get(key)![1].push(item)
  }
  return [...groups.values()]
}

// In a plain list, picomatch lets `!a` match everything else, rather than take `a` out of the others.
function anyOf(globs: string[]): (name: string) => boolean {
  const wanted = globs.filter((glob) => !glob.startsWith('!'))
  const ignore = globs.filter((glob) => glob.startsWith('!')).map((glob) => glob.slice(1))
  const matches = picomatch(wanted.length > 0 ? wanted : '**', { dot: true, ignore })
  return (name) => matches(name)
}
