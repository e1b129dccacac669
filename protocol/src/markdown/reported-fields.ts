import type { IssueDetails, Split } from '../dashboard.ts'
import type { Breadcrumb } from '../report.ts'
import { mainSteps } from '../steps.ts'
import { isFromMap, type Frame, type StoredCause, type StoredReport } from '../stored-report.ts'

export interface ListLimits {
  frames: number
  causes: number
  steps: number
}

const VALUES_PER_SPLIT = 3

/** The fields that a report's sender controls, starting with the error. The user is left out. */
export function reportedFields(
  issue: IssueDetails,
  report: StoredReport | null,
  limits: ListLimits,
): Record<string, unknown> {
  const { release, browser, os, page } = issue.splits
  const error = report && headline(report)
  return {
    title: issue.title === error ? undefined : issue.title,
    error,
    environment: issue.environment,
    firstRelease: issue.firstRelease,
    fixedIn: issue.fixedIn,
    ...(report && fieldsOfReport(report, limits)),
    reportsByRelease: topOf(release),
    reportsByBrowser: topOf(browser),
    reportsBySystem: topOf(os),
    reportsByPage: topOf(page),
  }
}

function fieldsOfReport(report: StoredReport, limits: ListLimits): Record<string, unknown> {
  const { component, route, request } = report
  const causes = report.causes.slice(0, limits.causes)
  const frames = [report, ...causes].flatMap((thrown, cause) => unmappedFrames(thrown.frames, cause, limits))
  return {
    release: report.release,
    time: report.time,
    causes: causes.map(headline),
    // The receiver writes the explanation, but it can quote the report.
    explanation: report.explanation,
    unmappedFrames: frames,
    whyUnmapped: [report, ...causes].flatMap((thrown) => thrown.frames).find(({ unmapped }) => unmapped)?.unmapped,
    stack: report.frames.length === 0 ? report.stack : undefined,
    component: component && [component.name ?? '(anonymous)', ...(component.ancestors ?? [])].join(' in '),
    during: component?.hook,
    props: component?.props,
    page: report.location,
    route: route && { name: route.name, path: route.pattern ?? route.fullPath },
    request: request && { method: request.method, url: request.url ?? request.route, status: request.status },
    browser: [report.browser, report.os].filter(Boolean).join(' on ') || undefined,
    steps: mainSteps(report.breadcrumbs)
      .slice(-limits.steps)
      .map((step) => describeStep(step, report)),
    tags: report.tags,
    data: report.data,
    cutToFit: report.truncated.join(', ') || undefined,
  }
}

function headline({ name, message }: Pick<StoredCause, 'name' | 'message'>): string {
  return [name, message].filter(Boolean).join(': ')
}

/**
 * The app's unmapped frames and the top one, or all unmapped frames if none is the app's. Each keeps its number in the
 * stack, so that a reader can interleave them with the mapped ones.
 */
function unmappedFrames(frames: Frame[], cause: number, limits: ListLimits): string[] {
  const hasOwn = frames.some(({ inApp }) => inApp)
  return frames
    .filter((frame, index) => !isFromMap(frame) && (frame.inApp || index === 0 || !hasOwn))
    .slice(0, limits.frames)
    .map((frame) => `${cause > 0 ? `cause ${cause}, ` : ''}frame ${frames.indexOf(frame) + 1}: ${describeFrame(frame)}`)
}

/** A server's SDK sends its lines of code itself. */
function describeFrame({ file, line, column, function: name, code }: Frame): string {
  const place = [file ?? '(unknown file)', line, column].filter(Boolean).join(':')
  const text = line && code?.lines[line - code.firstLine]?.trim()
  return `${place}${name ? ` in ${name}` : ''}${text ? `: ${text}` : ''}`
}

function describeStep({ time, type, message }: Breadcrumb, report: StoredReport): string {
  const seconds = (Date.parse(time ?? '') - Date.parse(report.time)) / 1000
  return `${Number.isNaN(seconds) ? '' : `${seconds.toFixed(1)} s `}${type}: ${message}`
}

function topOf(split: Split): string | undefined {
  const top = split.slice(0, VALUES_PER_SPLIT).map(({ value, count }) => `${value} (${count})`)
  return top.join(', ') || undefined
}
