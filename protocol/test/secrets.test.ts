import fc from 'fast-check'
import { expect, test } from 'vitest'
import { isSecretKey, maskUrls } from '../src/secrets.ts'

test.each([
  'password',
  'newPasswd',
  'X-Api-Key',
  'access_token',
  'Authorization',
  'sessionId',
  'userPin',
  'CVV',
  'cardNumber',
])('%s is a secret', (key) => expect(isSecretKey(key)).toBe(true))

test.each(['author', 'shipping', 'passenger', 'spin', 'code', 'key', 'design'])('%s is no secret', (key) =>
  expect(isSecretKey(key)).toBe(false),
)

test.each([
  ['/a?token=abc&page=2', '/a?token=[masked]&page=2'],
  ['/a#access_token=abc&state=1', '/a#access_token=[masked]&state=1'],
  ['/a?code=abc&zipcode=12', '/a?code=[masked]&zipcode=12'],
  ['/a?user[password]=abc', '/a?user[password]=[masked]'],
  ["/a?password=it's(mine)%26more&b=1", '/a?password=[masked]&b=1'],
  ['/a?next=/b?token=abc', '/a?next=/b?token=[masked]'],
  ['/a?next=%2Fb%3Ftoken%3Dabc%26page%3D2', '/a?next=%2Fb%3Ftoken=[masked]%26page%3D2'],
  ['at pay (https://a.test/a.js?sig=abc:1:20)', 'at pay (https://a.test/a.js?sig=[masked]:1:20)'],
  ["Can't load '/a?key=abc' now", "Can't load '/a?key=[masked]' now"],
  ['postgres://ada:abc@db.test/shop', 'postgres://ada:[masked]@db.test/shop'],
  ['run@https://a.test:8080/@scope/a.js:3:9', 'run@https://a.test:8080/@scope/a.js:3:9'],
])('%s becomes %s', (text, masked) => {
  expect(maskUrls(text)).toBe(masked)
  // The receiver masks what the client has masked already.
  expect(maskUrls(masked)).toBe(masked)
})

test('no encoded value of a secret parameter survives', () => {
  const property = fc.property(fc.string({ unit: 'grapheme' }), (secret) => {
    expect(maskUrls(`/a?token=${encodeURIComponent(`${secret}.`)}&b=1`)).toBe('/a?token=[masked]&b=1')
  })
  fc.assert(property, { seed: 1 })
})

// At this length, a pattern that backtracked through its input would outlast the test's time limit.
test.each(['?a=', ':1', '1', ')', '%26a', '%26a%3D', '//a:', '?a'])('a megabyte of %s is passed through', (unit) => {
  const text = `?a=:${unit.repeat(1_000_000 / unit.length)}`
  expect(maskUrls(text) === text).toBe(true)
})
