import { nameOfGraphql } from '@vue-witness/protocol'
import { attempt } from '../core/guard.ts'
import { cleanText } from '../core/text.ts'

/**
 * Which of an endpoint's operations a request's body asks for: by GraphQL, by JSON-RPC, or as an `action`. Only that
 * name is read. In a batch of several, the `index` of an answer tells which member is meant. JSON-RPC may answer in any
 * order, so there its `id` does.
 */
export function operationIn(body: unknown, index?: number, id?: unknown): string | undefined {
  return attempt(() => {
    const calls = [
      attempt(() => JSON.parse(body as string)) ?? { action: new URLSearchParams(body as string).get('action') },
    ].flat()
    const call = calls.find((one) => id !== undefined && one.id === id) ?? calls[calls.length > 1 ? index! : 0]
    const name = call.operationName || (call.jsonrpc && call.method) || nameOfGraphql(call.query) || call.action
    // An action could be a sentence that someone wrote.
    return cleanText(name).match(/^[\w./:-]+$/)?.[0]
  })
}
