import { browserLabel, webLink, type IssueDetails, type Split, type StoredReport } from '@vue-witness/protocol'
import type { Fact } from '../ui/FactList.vue'
import { formatTime } from '../ui/format.ts'
import { keyOf, userPage } from '../users/words.ts'

const joined = (parts: (string | number | null | undefined)[], separator = ' · '): string =>
  parts.filter(Boolean).join(separator)

/** Where and to whom it happened. What the report doesn't say is left out. */
export function contextOf(report: StoredReport): Fact[] {
  const { project, release, user, route, request } = report
  const issuesWith = (filter: object) => ({ path: '/issues', query: { project, status: 'all', ...filter } })
  const facts: Fact[] = [
    { name: 'Time', value: formatTime(report.time, 'long') },
    { name: 'Page', value: report.location ?? '', href: webLink(report.location) },
    { name: 'Route', value: joined([route?.name, route?.pattern ?? route?.fullPath]) },
    {
      name: 'Request',
      value: joined(
        [
          request?.method,
          request?.url ?? request?.route,
          request?.status != null ? `→ ${request.status || 'no answer'}` : '',
        ],
        ' ',
      ),
    },
    {
      name: 'User',
      value: joined([user?.name, user?.email, user?.id && `id ${user.id}`]),
      to: userPage(project, keyOf(user) ?? ''),
    },
    { name: 'Release', value: release ?? '', to: issuesWith({ release }) },
    {
      name: browserLabel([report.browser]),
      value: joined([report.browser, report.os], ' on ') || (report.userAgent ?? ''),
    },
    { name: 'Caught by', value: report.capture ?? '' },
    { name: 'Repeats', value: report.count > 1 ? `${report.count} times` : '' },
    ...Object.entries(report.tags).map(([name, value]) => ({
      name,
      value,
      to: issuesWith({ tag: `${name}:${value}` }),
    })),
  ]
  return facts.filter(({ value }) => value)
}

/** Outermost first. */
export function componentTrail({ component }: StoredReport): string[] {
  return component ? [component.name ?? '(anonymous)', ...(component.ancestors ?? [])].reverse() : []
}

export function headline({ name, message }: { name: string | null; message: string }): string {
  return joined([name, message], ': ')
}

/** How long before the report a breadcrumb was left. */
export function timeBefore(time: string | undefined, report: StoredReport): string {
  if (!time) return ''
  const seconds = (Date.parse(report.time) - Date.parse(time)) / 1000
  const length = Math.abs(seconds)
  const span =
    length < 60
      ? `${length.toFixed(1)} s`
      : length < 3600
        ? `${Math.floor(length / 60)} min`
        : `${Math.floor(length / 3600)} h`
  return `${seconds < 0 ? '+' : '−'}${span}`
}

/** The issue's splits that have a value, each with its heading. */
export function splitsOf({ splits: { release, browser, os, page } }: IssueDetails): [title: string, split: Split][] {
  const titled = { Release: release, [browserLabel(browser.map(({ value }) => value))]: browser, OS: os, Page: page }
  return Object.entries(titled).filter(([, split]) => split.length > 0)
}
