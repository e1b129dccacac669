import { createHmac } from 'node:crypto'
import { MINUTE, SECOND } from '../../../time/units.ts'
import type { Line } from '../brief.ts'
import { defuse } from '../defuse.ts'
import { allLines, KEYWORD, labelOf } from '../render.ts'
import { BAD_MESSAGE, BAD_URL, readCode, THROTTLED, type ChatService, type Refusal } from '../service.ts'

const CODES: [number[], Refusal][] = [
  [[11232, 99991400], THROTTLED],
  [[19001, 19007], BAD_URL],
  [[19021], { cause: 'setup', advice: "Check the secret, and this machine's clock." }],
  [[19022], { cause: 'setup', advice: "Add this machine's address to the bot's list." }],
  [[19024], { cause: 'setup', advice: `Add "${KEYWORD}" to the bot's keywords.` }],
  [[9499], BAD_MESSAGE],
]

/** Lark is the same service under another host. */
export const feishu: ChatService<{ url: string; secret?: string | undefined }> = {
  rates: [
    { count: 5, per: SECOND },
    { count: 100, per: MINUTE },
  ],
  maxBytes: 20_000,
  payload(brief, { secret }) {
    const content = [...allLines(brief).map(toParagraph), [{ tag: 'a', text: brief.link.text, href: brief.link.url }]]
    return {
      ...(secret && signature(secret)),
      msg_type: 'post',
      content: { post: { zh_cn: { title: KEYWORD, content } } },
    }
  },
  read(answer) {
    const { code, msg, StatusCode, StatusMessage } = answer.json
    // 9499 stands for both "Bad Request" and "too many request".
    const codes: typeof CODES = /too many/i.test(String(msg)) ? [[[9499], THROTTLED], ...CODES] : CODES
    const refusal = readCode(answer, { code: code ?? StatusCode, message: msg ?? StatusMessage }, codes)
    const wait = Number(answer.headers['x-ogw-ratelimit-reset']) * SECOND
    return refusal?.cause === 'temporary' && wait > 0 ? { ...refusal, wait } : refusal
  },
}

function toParagraph(line: Line): object[] {
  const text = labelOf(line) + defuse(line.text ?? '')
  return line.url
    ? [
        { tag: 'text', text: `${text} ` },
        { tag: 'a', text: 'Open', href: line.url },
      ]
    : [{ tag: 'text', text }]
}

// Feishu uses the timestamp and the secret as the HMAC key, and signs an empty message.
function signature(secret: string): { timestamp: string; sign: string } {
  const timestamp = String(Math.floor(Date.now() / SECOND))
  return { timestamp, sign: createHmac('sha256', `${timestamp}\n${secret}`).digest('base64') }
}
