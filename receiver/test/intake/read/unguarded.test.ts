import { expect, test } from 'vitest'
import { readReport } from '../../../src/intake/read/read-report.ts'

function read(sent) {
  const report = readReport(sent, { project: 'default', time: Date.now() })
  return { ...report.head, ...report.details() }
}

test("an old client's axios error loses the answer's body and headers, and keeps what the app added", () => {
  const response = { status: 422, data: { rejected: 'typed' }, headers: { 'x-account': 'typed' } }
  const data = { code: 'ERR_BAD_REQUEST', response, orderId: 'A-7' }
  expect(read({ name: 'AxiosError', message: 'failed', capture: 'rejection', data }).data).toEqual({
    code: 'ERR_BAD_REQUEST',
    response: { status: 422, data: '[masked]', headers: '[masked]' },
    orderId: 'A-7',
  })
})

test("an old client's thrown object keeps only its shape, also when its text was cut short", () => {
  const data = { phone: [{ message: 'typed is no number', fieldValue: 'typed', code: 'typed' }] }
  for (const message of [JSON.stringify(data), JSON.stringify(data).slice(0, -5)]) {
    const report = read({ message, capture: 'vue', data })
    expect(report.message).toContain('{"phone":[{"message":"[masked]","fieldValue":"[masked]"')
    expect(JSON.stringify(report)).not.toContain('typed')
  }
})

test("an old client's logged objects are masked in the message, the data and the history", () => {
  const line = 'not saved {"code":"E_TAKEN","email":"typed","phone":5551234567}'
  const report = read({
    message: line,
    capture: 'console',
    data: { logged: line },
    breadcrumbs: [{ type: 'console', message: line }],
  })
  const masked = 'not saved {"code":"E_TAKEN","email":"[masked]","phone":"[masked]"}'
  expect(report).toMatchObject({ message: masked, data: { logged: masked }, breadcrumbs: [{ message: masked }] })
})

test("an old client's secret route param is masked wherever it stands", () => {
  const reset = { pattern: '/reset/:token', fullPath: '/reset/s3cr3t?step=1', params: { token: '[masked]' } }
  const report = read({
    message: 'failed',
    capture: 'vue',
    location: 'https://shop.example/login?from=/reset/s3cr3t',
    breadcrumbs: [
      { type: 'route', message: reset.fullPath, data: reset },
      { type: 'request', message: 'POST /api/reset/s3cr3t 200' },
    ],
  })
  expect(report.breadcrumbs[1].message).toBe('POST /api/reset/[masked] 200')
  expect(JSON.stringify(report)).not.toContain('s3cr3t')
})

test('a secret that is part of the mask is masked once', () => {
  const route = { pattern: '/:token/:secret', fullPath: '/mas/ked' }
  expect(read({ message: 'mas and ked', route }).message).toBe('[masked] and [masked]')
})

test('short secrets are masked whole, and are no patterns', () => {
  const route = { pattern: '/:token/:secret/:pin', fullPath: '/abc/abcde/a.(' }
  expect(read({ message: 'abcde abc a.( ax(', route }).message).toBe('[masked] [masked] [masked] ax(')
})

test('twenty long secret route params are masked whole', () => {
  const tokens = [...'abcdefghijklmnopqrst'].map((sign) =>
    Array.from({ length: 150 }, (_, n) => `${sign}${n}x`).join(''),
  )
  const [route, ...earlier] = tokens.map((token) => ({ pattern: '/reset/:token', fullPath: `/reset/${token}` }))
  const breadcrumbs = earlier.map((data) => ({ type: 'route', data }))
  expect(read({ message: tokens.join(' '), route, breadcrumbs }).message).toBe(Array(20).fill('[masked]').join(' '))
})

test("an old client's logged text is masked past a line that ends in a backslash", () => {
  const { message } = read({ message: '{"note":"typed\\\ntyped"}', capture: 'console' })
  expect(message).toBe('{"note":"[masked]"}')
})

test('what an app or another sender chose to send is kept', () => {
  const data = { value: 'A-7', data: { lines: 2 } }
  expect(read({ message: 'failed', capture: 'manual', data }).data).toEqual(data)
  expect(read({ message: '{"job":"import"}', data })).toMatchObject({ message: '{"job":"import"}', data })
})
