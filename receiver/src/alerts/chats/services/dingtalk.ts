import { createHmac } from 'node:crypto'
import { MINUTE } from '../../../time/units.ts'
import { KEYWORD, toPlainText } from '../render.ts'
import { BAD_MESSAGE, BAD_URL, readCode, THROTTLED, type ChatService, type Refusal } from '../service.ts'

const CODES: [number[], Refusal][] = [
  [[90030, 130101, 410100], THROTTLED],
  [[300001, 300005, 400013, 400101, 400102, 400106], BAD_URL],
  [
    [310000],
    {
      cause: 'setup',
      advice: `Check the bot's security settings: its secret and this machine's clock, its keyword ("${KEYWORD}"), or its list of addresses.`,
    },
  ],
  [[430101, 430102, 430103, 430104, 460101], BAD_MESSAGE],
]

export const dingtalk: ChatService<{ url: string; secret?: string | undefined }> = {
  rates: [{ count: 20, per: MINUTE }],
  maxBytes: 20_000,
  // Its Markdown has no dependable escapes. Without an `at` object, no one is mentioned.
  payload: (brief) => ({ msgtype: 'text', text: { content: toPlainText(brief) } }),
  query({ secret }): Record<string, string> {
    if (!secret) return {}
    const timestamp = String(Date.now())
    return { timestamp, sign: createHmac('sha256', secret).update(`${timestamp}\n${secret}`).digest('base64') }
  },
  read: (answer) => readCode(answer, { code: answer.json.errcode, message: answer.json.errmsg }, CODES),
}
