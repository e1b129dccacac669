// Each chat on loopback, with the rules that its documentation or source gives, and the answers that its users report.
import { createHmac } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { onTestFinished } from 'vitest'

export const TOKEN = 'f3a9c1d07b5e4a62'
export const SECRET = 'SEC5d1e8b7c40aa'
const HOUR = 3_600_000

const bytes = Buffer.byteLength
const hmac = (key, message) => createHmac('sha256', key).update(message).digest('base64')
const isFresh = (time) => Math.abs(Date.now() - time) < HOUR
const errcode = (code, errmsg) => [200, { errcode: code, errmsg }]
const feishuCode = (code, msg, status = 200) => [status, { code, msg, data: {} }]
const flowError = (status, code, message) => [status, { error: { code, message } }]
const appError = (status, id, message) => [status, { id, message, detailed_error: '', status_code: status }]
// Recent versions of Mattermost give this for whatever goes wrong after parsing, and keep only the status.
const hookError = (status) =>
  appError(
    status,
    'web.incoming_webhook.general.app_error',
    `Failed to handle the payload of media type application/json for incoming webhook ${TOKEN}.`,
  )
const withWait = (seconds, answer, header = 'retry-after') => [...answer, { [header]: seconds }]
const notOk = (code, description, parameters) => [code, { ok: false, error_code: code, description, parameters }]

/**
 * `judge` gives a refusal or nothing. `rates` are so many messages in so many seconds, and `blockSeconds` is how long
 * the chat refuses a bot that has gone over one.
 */
const RULES = {
  dingtalk: {
    path: `/robot/send?access_token=${TOKEN}`,
    settings: { secret: SECRET },
    rates: [[20, 60]],
    blockSeconds: 600,
    taken: errcode(0, 'ok'),
    tooFast: errcode(410100, 'send too fast'),
    unknown: errcode(300005, 'token is not exist'),
    judge({ msgtype, text }, query, raw) {
      const timestamp = query.get('timestamp')
      if (!isFresh(timestamp) || query.get('sign') !== hmac(SECRET, `${timestamp}\n${SECRET}`))
        return errcode(310000, 'sign not match')
      if (msgtype !== 'text') return errcode(400105, 'unsupported type')
      if (!text.content.includes('Vue Witness')) return errcode(310000, 'keywords not in content')
      if (bytes(raw) > 20_000) return errcode(460101, 'message too long')
    },
  },
  feishu: {
    path: `/open-apis/bot/v2/hook/${TOKEN}`,
    settings: { secret: SECRET },
    rates: [
      [5, 1],
      [100, 60],
    ],
    taken: feishuCode(0, 'success'),
    tooFast: feishuCode(9499, 'too many request', 400),
    unknown: feishuCode(19001, 'param invalid: incoming webhook access token invalid'),
    judge({ timestamp, sign, msg_type, content }, _query, raw) {
      if (typeof timestamp !== 'string' || !isFresh(timestamp * 1000) || sign !== hmac(`${timestamp}\n${SECRET}`, ''))
        return feishuCode(19021, 'sign match fail or timestamp is not within one hour from current time')
      const nodes = content.post.zh_cn.content.flat()
      if (
        msg_type !== 'post' ||
        bytes(raw) > 20_000 ||
        !nodes.every(({ tag, text, href }) => text && (tag === 'text' || href))
      )
        return feishuCode(9499, 'Bad Request', 400)
      if (!content.post.zh_cn.title.includes('Vue Witness')) return feishuCode(19024, 'Key Words Not Found')
    },
  },
  wecom: {
    path: `/cgi-bin/webhook/send?key=${TOKEN}`,
    rates: [[20, 60]],
    taken: errcode(0, 'ok'),
    tooFast: errcode(45009, 'api freq out of limit'),
    unknown: errcode(93000, 'invalid webhook url'),
    judge: ({ msgtype, text }) =>
      (msgtype !== 'text' || bytes(text.content) > 2048) && errcode(40058, 'text.content exceed max length 2048'),
  },
  teams: {
    path: `/workflows/1/triggers/manual/paths/invoke?sp=%2Ftriggers%2Fmanual%2Frun&sig=${TOKEN}`,
    rates: [
      [4, 1],
      [25, 300],
    ],
    taken: [202, ''],
    tooFast: withWait(20, flowError(429, 'WorkflowRequestsThrottled', 'Too many requests.')),
    unknown: flowError(401, 'AuthorizationFailed', 'The authentication credentials are not valid.'),
    // The real one would say 202, and drop the card.
    judge({ type, attachments: [{ contentType, content }] }, _query, raw) {
      const isCard = contentType === 'application/vnd.microsoft.card.adaptive' && content.type === 'AdaptiveCard'
      const isFilled = content.body.every(({ inlines }) => inlines.length > 0 && inlines.every(({ text }) => text))
      if (type !== 'message' || !isCard || !isFilled || bytes(raw) > 28_000) return [400, '']
    },
  },
  discord: {
    path: `/api/webhooks/1234/${TOKEN}?thread_id=77`,
    rates: [
      [5, 2],
      [30, 60],
    ],
    taken: [200, { id: '1' }],
    tooFast: withWait(2, [429, { message: 'You are being rate limited.', retry_after: 1.5, global: false }]),
    unknown: [401, { message: 'Invalid Webhook Token', code: 50027 }],
    judge: ({ embeds: [{ description }] }, query) =>
      (query.get('wait') !== 'true' || !description || description.length > 4096) && [400, { code: 50035 }],
  },
  telegram: {
    path: `/bot123456:${TOKEN}/sendMessage`,
    settings: { chatId: '-1001' },
    rates: [
      [1, 1],
      [20, 60],
    ],
    taken: [200, { ok: true, result: {} }],
    tooFast: notOk(429, 'Too Many Requests: retry after 7', { retry_after: 7 }),
    unknown: notOk(401, 'Unauthorized'),
    judge({ chat_id, text, parse_mode }) {
      if (String(chat_id) !== '-1001') return notOk(400, 'Bad Request: chat not found')
      const bare = text
        .replace(/<(b|code|pre|a)(?: href="[^"<>]+")?>([^<>]+)<\/\1>/g, '$2')
        .replace(/&(lt|gt|amp);/g, '.')
      if (parse_mode !== 'HTML' || /[<>&]/.test(bare)) return notOk(400, "Bad Request: can't parse entities")
      if (bare.length > 4096) return notOk(400, 'Bad Request: message is too long')
    },
  },
  mattermost: {
    path: `/hooks/${TOKEN}`,
    rates: [[10, 1]],
    taken: [200, 'ok'],
    tooFast: withWait(1, [429, 'limit exceeded\n']),
    unknown: hookError(400),
    // The real one would split a longer text into several posts.
    judge: ({ text }) => (!text || text.length > 16_383) && hookError(400),
  },
  slack: {
    path: `/services/T0/B0/${TOKEN}`,
    rates: [[60, 60]],
    taken: [200, 'ok'],
    tooFast: withWait(30, [429, 'rate_limited']),
    unknown: [404, 'no_service'],
    judge: ({ blocks: [{ elements }] }) =>
      !elements.every((line) => line.elements.length > 0 && line.elements.every(({ text }) => text)) && [
        400,
        'invalid_blocks',
      ],
  },
}

export const TYPES = Object.keys(RULES)

/** Other ways to say "too fast", with the milliseconds to wait. */
export const THROTTLES = [
  ['dingtalk', errcode(130101, 'send too fast, exceed 20 times per minute'), 3000],
  ['dingtalk', errcode(90030, 'webhook over limit'), 3000],
  ['discord', [429, { message: 'The resource is being rate limited.', retry_after: 1336.5 }], 1_336_500],
  ['discord', withWait(600, [429, '<html>Error 1015</html>']), 600_000],
  ['feishu', feishuCode(11232, 'frequency limited'), 3000],
  ['feishu', [200, { StatusCode: 0, StatusMessage: '', code: 9499, msg: 'too many request' }], 3000],
  [
    'feishu',
    withWait(52, feishuCode(99991400, 'request trigger frequency limit', 429), 'x-ogw-ratelimit-reset'),
    52_000,
  ],
  ['wecom', errcode(45033, 'api concurrent out of limit'), 3000],
]

/** A webhook that is off, gone or set up wrongly, with the advice that it calls for. */
export const DEAD_ENDS = [
  ['dingtalk', errcode(400102, 'bot is disabled'), /bot is on/],
  ['discord', [404, { message: 'Unknown Webhook', code: 10015 }], /Check the URL/],
  ['discord', [400, { message: 'Unknown Channel', code: 10003 }], /open thread/],
  ['discord', [403, { message: 'Thread is locked', code: 160005 }], /open thread/],
  ['discord', [400, { message: 'A forum channel needs a thread', code: 220001 }], /\?thread_id=/],
  ['discord', [400, { message: 'Invalid Form Body', code: 50035, errors: { thread_id: {} } }], /Check the URL/],
  ['feishu', feishuCode(19007, 'Bot Not Enabled'), /bot is on/],
  ['feishu', feishuCode(19022, 'Ip Not Allowed'), /this machine's address/],
  ['mattermost', appError(400, 'web.incoming_webhook.invalid.app_error', 'Invalid webhook.'), /webhook still exists/],
  ['mattermost', hookError(403), /its owner may post/],
  ['mattermost', hookError(404), /its channel/],
  ['mattermost', hookError(501), /Turn on incoming webhooks/],
  ['slack', [400, 'user_not_found'], /Check the URL/],
  ['slack', [403, 'action_prohibited'], /^(?!.*secret).*may post/],
  ['slack', [410, 'channel_is_archived'], /not archived/],
  [
    'teams',
    flowError(
      400,
      'WorkflowTriggerIsNotEnabled',
      "Could not execute workflow '1' trigger 'manual' with state 'Suspended': trigger is not enabled.",
    ),
    /'Suspended'.*Turn the flow on/,
  ],
  ['teams', flowError(400, 'TriggerInputSchemaMismatch', 'The input body did not match its schema.'), /posts cards/],
  ['teams', flowError(401, 'DirectApiAuthorizationRequired', 'The OAuth scheme is required.'), /anyone may trigger/],
  ['teams', flowError(404, 'WorkflowNotFound', 'The workflow could not be found.'), /Check the URL/],
  ['telegram', notOk(400, 'Bad Request: TOPIC_CLOSED'), /threadId/],
  ['telegram', notOk(400, 'Bad Request: CHAT_WRITE_FORBIDDEN'), /may write there/],
  ['telegram', notOk(403, 'Forbidden: bot was kicked from the supergroup chat'), /may write there/],
  ['wecom', errcode(93004, 'robot is disabled'), /bot is on/],
  ['wecom', errcode(93008, 'not in the chat'), /still in the chat/],
]

/** Refusals of one message by a webhook that works. */
export const BAD_MESSAGES = [
  ['dingtalk', errcode(430101, 'unsafe link')],
  ['discord', [400, { message: 'Invalid Form Body', code: 50035, errors: { embeds: {} } }]],
  ['discord', [400, { message: 'Message was blocked by automatic moderation', code: 200000 }]],
  ['discord', [403, { message: 'Message blocked by harmful links filter', code: 240000 }]],
  ['feishu', feishuCode(9499, 'Bad Request', 400)],
  ['mattermost', appError(400, 'web.incoming_webhook.decode.app_error', 'Failed to decode the payload.')],
  ['mattermost', [413, '<html>Request Entity Too Large</html>']],
  ['slack', [400, 'invalid_blocks']],
  ['slack', [400, 'invalid_payload']],
  ['teams', flowError(400, 'InvalidRequestContent', 'The request content is not valid.')],
  ['telegram', notOk(400, "Bad Request: can't parse entities: Unsupported start tag")],
  ['telegram', notOk(400, 'Bad Request: message is too long')],
  ['wecom', errcode(40058, 'text.content exceed max length 2048')],
]

/** `channel` is its settings. Set `answer` to `[status, body, headers]` to overrule the rules. */
export async function standIn(type) {
  const { path, settings, rates, blockSeconds = 0, taken, tooFast, unknown, judge } = RULES[type]
  const chat = { channel: {}, messages: [], requests: 0, answer: undefined, tooFast, unknown }
  const times = []
  let blockedUntil = 0

  function answerTo({ url, method, headers }, raw) {
    if (chat.answer) return chat.answer
    if (method !== 'POST' || headers['content-type'] !== 'application/json' || !url.startsWith(path)) return unknown
    const now = performance.now()
    if (now < blockedUntil) return tooFast
    times.unshift(now)
    if (rates.some(([count, seconds]) => now - times[count] < seconds * 1000)) {
      blockedUntil = now + blockSeconds * 1000
      return tooFast
    }
    const refusal = judge(JSON.parse(raw), new URLSearchParams(url.split('?')[1]), raw)
    if (!refusal) chat.messages.push(JSON.parse(raw))
    return refusal || taken
  }

  const server = createServer(async (request, response) => {
    const [status, body, headers] = answerTo(request, await text(request))
    chat.requests++
    response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  chat.channel = { type, url: `http://127.0.0.1:${server.address().port}${path}`, ...settings }
  return chat
}
