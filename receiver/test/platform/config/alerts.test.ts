import { expect, test } from 'vitest'
import { compileRules } from '../../../src/alerts/rules.ts'
import { channelsOf } from '../../../src/platform/config/alerts.ts'
import { checkConfig } from '../../../src/platform/config/check.ts'

const smtpUrl = 'smtp://mail.example'
const mail = { smtpUrl, mailTo: 'team@shop.example' }
const client = { user: 'witness@shop.example', accessUrl: 'https://login.example/token', clientId: 'app' }
const smtpOauth2 = { ...client, refreshToken: 'refresh' }
const withOauth2 = (changes) => ({ ...mail, smtpOauth2: { ...smtpOauth2, ...changes } })
const chat = { type: 'slack', url: 'https://chat.example/hook' }

test.each([
  [{ smtpUrl: 'mail.example:587' }, /^smtpUrl: must look like smtp:/],
  [{ ...mail, smtpUrl: 'smtp://ana:12/hunter@mail.example' }, /^smtpUrl: (?!.*hunter).*write \/ as %2F/],
  [{ ...mail, smtpUrl: 'smtp://ana:pass#word@mail.example' }, /# as %23/],
  [{ smtpUrl }, /^smtpUrl: .*Set WITNESS_MAIL_TO/],
  [{ smtpOauth2 }, /^smtpOauth2: .*Set WITNESS_SMTP_URL/],
  [{ channels: { spare: { type: 'email', smtpOauth2 } } }, /^channels\.spare\.smtpUrl: must be set/],
  [{ ...mail, smtpOauth2: 'hunter' }, /^smtpOauth2: (?!.*hunter)must be an object/],
  [withOauth2({ user: undefined }), /^smtpOauth2\.user: must be the address of the mailbox/],
  [withOauth2({ accessUrl: undefined }), /^smtpOauth2\.accessUrl: must be the token server's URL/],
  [withOauth2({ accessUrl: 'http://login.example/token' }), /^smtpOauth2\.accessUrl: .*on this machine may use http:/],
  [withOauth2({ clientId: undefined }), /^smtpOauth2\.clientId: must be set/],
  [withOauth2({ refreshTokn: 'refresh' }), /^smtpOauth2\.refreshTokn: .*Did you mean "refreshToken"/],
  [{ ...mail, smtpOauth2: { ...client, clientSecret: 's' } }, /^smtpOauth2\.scope: must be set, unless refreshToken/],
  [withOauth2({ serviceClient: 'robot' }), /^smtpOauth2\.privateKey: must be set/],
  [withOauth2({ serviceClient: 'robot', privateKey: 'hunter' }), /^smtpOauth2\.privateKey: (?!.*hunter).*private_key/],
  [{ mailTo: 'team' }, /^mailTo: must be mail addresses/],
  [{ mailTo: [] }, /^mailTo: must be mail addresses/],
  [{ mailTo: 'ana@shop.example ben@shop.example' }, /^mailTo: .*with commas between them/],
  [{ mailFrom: 'a@shop.example, b@shop.example' }, /^mailFrom: must be one mail address/],
  [{ alertsPerHour: 'many' }, /^alertsPerHour: must be a whole number/],
  [{ digest: 'every day' }, /^digest: must be a cron pattern, such as "0 8 \* \* \*"/],
  [{ digest: '08:00' }, /^digest: must be a cron pattern/],
  [{ digest: '0 8 31 2 *' }, /^digest: must be a cron pattern/],
  [{ timeZone: 'Berlin' }, /^timeZone: .*such as Europe\/Berlin/],
  [{ channels: [chat] }, /^channels: must be an object/],
  [
    { channels: { chat: { type: 'irc' } } },
    /^channels\.chat\.type: must name a type \(email, webhook, slack, dingtalk, .* or file\)/,
  ],
  [{ channels: { pager: { sent() {} } } }, /^channels\.pager.*must have a send function/],
  [{ channels: { pager: { send() {}, tier: 0 } } }, /^channels\.pager\.tier: must be a whole number of 1 or more/],
  [{ channels: { chat: { ...chat, teir: 2 } } }, /^channels\.chat\.teir: is not a setting\. Did you mean "tier"\?/],
  [{ channels: { chat: { ...chat, type: 'telegram' } } }, /^channels\.chat\.chatId: must be the chat's id/],
  [{ channels: { chat: { type: 'slack' } } }, /^channels\.chat\.url: must be a URL/],
  [{ channels: { hook: { type: 'webhook', url: chat.url } } }, /^channels\.hook\.secret: must be set.*openssl rand/],
  [{ channels: { spare: { type: 'email', smtpUrl } } }, /^channels\.spare\.to: must say who gets the mail/],
  [{ rules: [{ path: 'src/**' }] }, /^rules\[0\]: must say where its alerts go/],
  [{ rules: [{ paths: 'src/**', channels: [] }] }, /^rules\[0\]\.paths: .*Did you mean "path"\?/],
  [{ rules: [{ path: 'src\\checkout\\**', channels: [] }] }, /^rules\[0\]\.path: .*use \//],
  [{ rules: [{ level: 'warning', channels: [] }] }, /^rules\[0\]\.level: must be fatal or error/],
  [{ rules: [{ project: 'shop', channels: [] }] }, /^rules\[0\]\.project: there is no "shop"\. Use one of: default/],
  [
    { ...mail, channels: { chat }, rules: [{ channels: ['slack'] }] },
    /^rules\[0\]\.channels: .*Use one of: email, chat/,
  ],
  [{ channels: { chat }, rules: [{ to: 'ana@shop.example' }] }, /^rules\[0\]\.to: needs an email channel/],
])('%j is refused with the key and the fix', (config, pattern) => {
  expect(() => checkConfig(config)).toThrow(pattern)
})

test.each([
  [{ digest: 'false' }, { digest: false }],
  [{ digest: 'off' }, { digest: false }],
  [{ digest: true }, { digest: '0 8 * * *' }],
  [{ digest: '0 9 * * MON' }, { digest: '0 9 * * MON' }],
  [
    { mailTo: '"Doe, Ana" <ana@shop.example>; ben@shop.example,' },
    { mailTo: ['ana@shop.example', 'ben@shop.example'] },
  ],
])('%j is read as %j', (config, expected) => expect(checkConfig(config)).toMatchObject(expected))

test.each([
  [{}, ['email']],
  [mail, ['email']],
  [{ channels: { chat } }, ['chat']],
  [{ ...mail, channels: { chat } }, ['email', 'chat']],
])('%j has the channels %j', (config, names) => {
  expect(channelsOf(checkConfig(config)).map(([name]) => name)).toEqual(names)
})

test('a channel with a server of its own does not get the OAuth2 login of the usual one', () => {
  const channels = { owners: { type: 'email' }, spare: { type: 'email', smtpUrl: 'smtp://spare.example' } }
  const logins = channelsOf(checkConfig({ ...mail, smtpOauth2, channels })).map(([, each]) => each.smtpOauth2)
  expect(logins).toEqual([smtpOauth2, smtpOauth2, undefined])
})

test.each([
  [{ file: 'src/checkout/steps/Pay.vue' }, 'checkout'],
  [{ file: 'src/checkout/[id].vue' }, 'checkout'],
  [{ file: 'src/checkout/legacy/Pay.vue' }, undefined],
  [{ file: 'src/checkout-old/Pay.vue' }, undefined],
  [{ file: null }, undefined],
  [{ file: 'src/checkout/Pay.vue', level: 'fatal' }, 'oncall'],
  [{ level: 'fatal', environment: 'preview-12' }, 'qa'],
  [{ project: 'admin' }, 'admin'],
])('the first rule that matches %j decides', (topic, name) => {
  const rules = [
    { level: 'fatal', environment: 'production', to: 'oncall@shop.example' },
    { path: ['src/checkout/**', '!src/checkout/legacy/**'], to: 'checkout@shop.example' },
    { environment: ['uat', 'preview-*'], to: 'qa@shop.example' },
    { project: 'admin', to: 'admin@shop.example' },
  ]
  const audienceOf = compileRules(checkConfig({ rules, projects: { admin: {} } }).rules)
  const { to } = audienceOf({ project: 'default', environment: 'production', level: 'error', ...topic })
  expect(to).toEqual(name && [`${name}@shop.example`])
})
