import { MINUTE } from '../../../time/units.ts'
import { toPlainText } from '../render.ts'
import { BAD_MESSAGE, BAD_URL, readCode, THROTTLED, type ChatService, type Refusal } from '../service.ts'

const CODES: [number[], Refusal][] = [
  [[45009, 45033], THROTTLED],
  [[93000, 93004, 93008], BAD_URL],
  [[40058], BAD_MESSAGE],
]

export const wecom: ChatService = {
  rates: [{ count: 20, per: MINUTE }],
  maxBytes: 2048,
  payload: (brief) => ({ msgtype: 'text', text: { content: toPlainText(brief) } }),
  read: (answer) => readCode(answer, { code: answer.json.errcode, message: answer.json.errmsg }, CODES),
}
