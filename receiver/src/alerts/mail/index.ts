import type { Alert, AlertContent, ChannelDownAlert, Notice } from '@vue-witness/protocol'
import type { Context } from '../../platform/context.ts'
import { toIso } from '../../time/units.ts'
import { issueMessage } from './compose/issue-message.ts'
import { digestMessage, summaryMessage } from './compose/list-messages.ts'
import { releaseMessage } from './compose/release-message.ts'
import { fit } from './fit.ts'
import type { Message, MessageOptions } from './message.ts'
import { toHtml } from './render/html.ts'
import { toText } from './render/text.ts'
import { subjectOf } from './subject.ts'
import { formatTime, joined, scopeOfNotice } from './wording.ts'

/** Gmail clips a mail at about 100 KB, and the transfer encoding adds up to a third. */
const MAX_HTML_BYTES = 70_000

const NOTICE_LABELS: Record<Notice['kind'], string> = {
  quota: 'Quota',
  disk: 'Disk',
  rate: 'Rate limit',
}

export interface Composed {
  alert: Alert
  /** Not shortened, for a channel with a layout of its own. */
  message: Message
}

export function compose(
  { config, publicUrl }: Pick<Context, 'config' | 'publicUrl'>,
  content: AlertContent,
  id: string,
  time: number,
): Composed {
  const { timeZone, alertsPerHour, projects } = config
  const sourceUrl = 'issue' in content ? projects[content.issue.project]?.sourceUrl : undefined
  const message = messageOf(content, { publicUrl: publicUrl(), timeZone, alertsPerHour, sourceUrl })
  const { message: fitted, output: html } = fit(message, toHtml, MAX_HTML_BYTES)
  const written = { subject: subjectOf(content), url: message.link.url, text: toText(fitted), html }
  return { alert: { id, time: toIso(time), ...content, ...written }, message }
}

function messageOf(content: AlertContent, options: MessageOptions): Message {
  switch (content.type) {
    case 'summary':
      return summaryMessage(content, options)
    case 'release':
      return releaseMessage(content, options)
    case 'digest':
      return digestMessage(content, options)
    case 'channel-down':
      return channelDownMessage(content, options)
    case 'notice':
      return noticeMessage(content.notice, options)
    default:
      return issueMessage(content, options)
  }
}

function channelDownMessage(
  { channel, error, since }: ChannelDownAlert,
  { publicUrl, timeZone }: MessageOptions,
): Message {
  const advice =
    'Its alerts go to the next tier if there is one, and are otherwise kept. To check a fix, run:\nvue-witness test-alert'
  return {
    tone: 'warning',
    label: 'Channel down',
    scope: `since ${formatTime(since, timeZone)}`,
    title: `The channel "${channel}" is failing`,
    link: { text: 'Open the alerts', url: `${publicUrl}/#/alerts` },
    preview: error,
    sections: [{ blocks: [{ type: 'note', text: error }] }, { blocks: [{ type: 'paragraph', text: advice }] }],
    footer: 'A failure is reported once, however long it lasts.',
  }
}

function noticeMessage(notice: Notice, { publicUrl, timeZone }: MessageOptions): Message {
  const { kind, project, isRefusing, title, text, since } = notice
  return {
    tone: isRefusing ? 'danger' : 'warning',
    label: NOTICE_LABELS[kind],
    scope: joined([scopeOfNotice(notice), `since ${formatTime(since, timeZone)}`]),
    title,
    link: {
      text: 'Open the dashboard',
      url: `${publicUrl}/${project ? `#/issues?${new URLSearchParams({ project })}` : ''}`,
    },
    preview: text,
    sections: [{ blocks: [{ type: 'paragraph', text }] }],
    footer: kind === 'quota' ? 'This is said at most once a day.' : 'This is said once, however long it lasts.',
  }
}
