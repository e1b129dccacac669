import {
  describeHealth,
  formatFailedShare,
  formatRelease,
  type ReleaseAlert,
  type ReleaseIssue,
} from '@vue-witness/protocol'
import { withoutEmpty, type Message, type MessageOptions } from '../message.ts'
import { worseRelease } from '../subject.ts'
import { counted, scopeOf } from '../wording.ts'
import { listed } from './list-messages.ts'

export function releaseMessage(alert: ReleaseAlert, { publicUrl }: MessageOptions): Message {
  const { project, environment, release, issues } = alert
  const before = formatRelease(release.previous!.name)
  const query = new URLSearchParams({ project, environment, release: String(release.id) })

  function figuresOf({ trend, visits, previousVisits }: ReleaseIssue): string[] {
    const earlier = formatFailedShare({ visits: release.previous!.visits, failedVisits: previousVisits })
    const change = previousVisits > 0 ? `up from ${earlier} of visits in ${before}` : `none in ${before}`
    return [`met in ${counted(visits, 'visit')}`, trend === 'continuing' ? change : trend]
  }

  const items = issues.map((entry) => listed(entry.issue, publicUrl, figuresOf(entry)))
  return {
    tone: 'danger',
    label: 'Worse release',
    scope: scopeOf(alert),
    title: worseRelease(alert),
    link: { text: 'Open the release', url: `${publicUrl}/#/releases?${query}` },
    preview: describeHealth(release),
    sections: withoutEmpty([
      { blocks: [{ type: 'note', text: describeHealth(release) }] },
      { heading: 'To blame', blocks: [{ type: 'issues', items }] },
    ]),
    footer: 'A visit is one load of a page, and fails if it meets an error. This is said once for each release.',
  }
}
