import { DatabaseSync } from '@photostructure/sqlite'
import { describe, expect, test } from 'vitest'
import { alerting } from '../alerts/support.ts'
import { testClock } from '../support/clock.ts'
import { ISSUES, reportOf, TIME } from './first-rules/reports.ts'
import { storageWith } from './storage.ts'

const clock = () => testClock(TIME + 3_600_000)

async function issueOf(receiver, report) {
  const [id] = await receiver.send(report)
  return receiver.get(`/api/issues/${(await receiver.report(id)).issueId}`)
}

const subjects = async (receiver) =>
  (await receiver.history()).map(({ subject }) => subject.replace('[production] ', ''))

describe("on the first receiver's data", () => {
  const upgraded = async (change?) =>
    alerting({ alertsPerHour: 0, ...(await storageWith('first-rules', change)) }, clock())

  test('each issue goes on receiving its fault, and only those that were merged part from it', async () => {
    const receiver = await upgraded()
    const before = await receiver.issues({ sort: 'firstSeen' })
    const parted = []
    for (const [scene, issueId] of Object.entries(ISSUES)) {
      if ((await issueOf(receiver, reportOf(scene))).id !== issueId) parted.push(scene)
    }
    expect(parted).toEqual(['response 422', 'axios 404 invoices', 'table in InvoiceList'])
    expect(await subjects(receiver)).toEqual([
      expect.stringContaining('name'),
      expect.stringContaining('invoices'),
      expect.stringContaining('InvoiceList'),
      expect.stringMatching(/^\[escalated\] .*reading 'id'/),
    ])
    for (const { id, status, count, title } of before) {
      const after = await receiver.get(`/api/issues/${id}`)
      expect(after).toMatchObject({ status, title })
      expect(after.count).toBeGreaterThan(count)
    }
    expect(await receiver.get(`/api/issues/${ISSUES['Element UI dialog']}`)).toMatchObject({
      noise: 'cancelled',
    })
  })

  test('a fault that now comes with its request keeps its issue, and another endpoint gets its own', async () => {
    const receiver = await upgraded()
    const from = (url) => reportOf('interceptor pets', { release: '2', request: { method: 'GET', url, status: 200 } })
    const ids = []
    for (const url of ['/api/soft/pets', '/api/soft/invoices', '/api/soft/pets'])
      ids.push((await issueOf(receiver, from(url))).id)
    const issueId = ISSUES['interceptor pets']
    expect(ids.map((id) => id === issueId)).toEqual([true, false, true])
    expect(await subjects(receiver)).toEqual(['GET /api/soft/invoices failed with status 200: Server busy'])
  })

  test('a fault that is now told of the component further out keeps its issue', async () => {
    const receiver = await upgraded()
    const issue = await issueOf(receiver, reportOf('table in PetList', { component: { name: 'Root', ancestors: [] } }))
    expect(issue.id).toBe(ISSUES['table in PetList'])
  })

  test('an issue that turns out to be noise lets go of the faults that were merged with it', async () => {
    const receiver = await upgraded()
    await receiver.request('PATCH', '/api/issues', { ids: [ISSUES['Element UI form']], status: 'ignored' })
    await receiver.send(reportOf('Element UI form', { message: '{"code":"sold-out"}' }))
    expect(await subjects(receiver)).toEqual(['{"code":"sold-out"}'])
  })

  test("an extension's issue is known by its noise alone", async () => {
    const receiver = await upgraded((file) => {
      const db = new DatabaseSync(file)
      db.exec(`update issues set kind = 'extension' where id = ${ISSUES.watcher}`)
      db.close()
    })
    expect(await receiver.get(`/api/issues/${ISSUES.watcher}`)).toMatchObject({ kind: 'error', noise: 'extension' })
  })

  test('a report finds its issue behind thousands of others', async () => {
    const receiver = await upgraded((file) => {
      const db = new DatabaseSync(file)
      db.exec(`with recursive copies (n) as (select 1 union all select n + 1 from copies where n < 5000)
        insert into issues (project, environment, fingerprint, grouping_version, kind, title, level, status, count,
          users, first_seen, last_seen, stored_reports)
        select project, environment, n, 1, kind, n, level, status, 1, 0, first_seen, last_seen + 60000, 0
        from issues, copies where id = 2`)
      db.close()
    })
    expect((await issueOf(receiver, reportOf('response 403'))).id).toBe(ISSUES['response 403'])
  })
})
