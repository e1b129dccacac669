import { existsSync } from 'node:fs'
import { mkdir, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { join, resolve } from 'node:path'
import type { Alert } from '@vue-witness/protocol'
import { RECEIVER_PROJECT } from '../../platform/config/projects.ts'
import { toIso } from '../../time/units.ts'

const KEPT_FILES = 500
const ID_LENGTH = 8
const MAIL_FILE = /^\d{8}T\d{9}Z-[\w-]+\.eml$/
const PROJECT_HEADER = 'X-Witness-Project'
const PROJECT_LINE = new RegExp(`^${PROJECT_HEADER}:\\s+(\\S+)`, 'gm')

export function mailFolder(dataDir: string): string {
  return resolve(dataDir, 'mail')
}

/** Gives the file's path. Names sort by time, and a second attempt replaces the first. */
export async function writeMailFile(dataDir: string, alert: Alert, source: Buffer): Promise<string> {
  const { id, type, time } = alert
  const headers = projectsOf(alert).map((project) => `${PROJECT_HEADER}: ${project}\r\n`)
  const folder = mailFolder(dataDir)
  const file = join(folder, `${stamp(time)}-${type}-${id.slice(0, ID_LENGTH)}.eml`)
  // Written beside the folder first, so that whoever watches it never finds half a mail.
  const draft = resolve(dataDir, `mail-${id}.tmp`)
  await mkdir(folder, { recursive: true, mode: 0o700 })
  try {
    await writeFile(draft, [...headers, source], { mode: 0o600, flush: true })
    await rename(draft, file)
  } finally {
    await rm(draft, { force: true })
  }
  await expireMailFiles(dataDir, 0)
  return file
}

/** Deletes the mail files from before `cutoff`, and all but the newest `KEPT_FILES`. */
export async function expireMailFiles(dataDir: string, cutoff: number): Promise<void> {
  const folder = mailFolder(dataDir)
  const newestFirst = (await namesIn(folder)).sort().reverse()
  const oldestKept = stamp(toIso(cutoff))
  for (const [index, name] of newestFirst.entries())
    if (index >= KEPT_FILES || name < oldestKept) await rm(join(folder, name), { force: true })
}

export async function deleteMailFiles(dataDir: string, alertIds: string[]): Promise<void> {
  const folder = mailFolder(dataDir)
  const isOfAlerts = isNamedAfter(alertIds)
  for (const name of await namesIn(folder)) if (isOfAlerts(name)) await rm(join(folder, name), { force: true })
}

/**
 * Deletes the mail files whose alerts are no longer in the database, unless their headers name only other projects. The
 * ids are read after the folder is listed, so a mail that was just written is never deleted.
 */
export async function deleteUnlistedMailFiles(
  dataDir: string,
  projects: (string | null)[],
  readListedIds: () => Promise<string[]>,
): Promise<void> {
  const folder = mailFolder(dataDir)
  const names = await namesIn(folder)
  if (names.length === 0) return
  const isListed = isNamedAfter(await readListedIds())
  for (const name of names.filter((name) => !isListed(name))) {
    const [headers = ''] = (await readFile(join(folder, name), 'latin1').catch(() => '')).split('\r\n\r\n', 1)
    const owners = [...headers.matchAll(PROJECT_LINE)].map(([, project]) => project!)
    if (owners.length === 0 || owners.some((owner) => projects.includes(owner)))
      await rm(join(folder, name), { force: true })
  }
}

/** The projects whose data an alert holds. An alert about the receiver itself belongs to `RECEIVER_PROJECT`. */
function projectsOf(alert: Alert): string[] {
  switch (alert.type) {
    case 'digest':
      return [...new Set(alert.sections.map(({ project }) => project))]
    case 'summary':
    case 'release':
      return [alert.project]
    case 'channel-down':
      return [RECEIVER_PROJECT]
    case 'notice':
      return [alert.notice.project ?? RECEIVER_PROJECT]
    default:
      return [...new Set([alert.issue.project, alert.pageSide?.issue.project ?? alert.issue.project])]
  }
}

function isNamedAfter(alertIds: string[]): (name: string) => boolean {
  const endings = new Set(alertIds.map((id) => `${id.slice(0, ID_LENGTH)}.eml`))
  return (name) => endings.has(name.split('-').at(-1)!)
}

async function namesIn(folder: string): Promise<string[]> {
  return existsSync(folder) ? (await readdir(folder)).filter((name) => MAIL_FILE.test(name)) : []
}

function stamp(isoTime: string): string {
  return isoTime.replace(/[-:.]/g, '')
}
