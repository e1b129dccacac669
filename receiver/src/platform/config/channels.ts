import { CHAT_TYPES } from '@vue-witness/protocol'
import addressparser from 'nodemailer/lib/addressparser'
import { z } from 'zod'
import type { BuiltInChannel, Channel } from './channel-types.ts'
import { smtpOauth2 } from './smtp-oauth2.ts'
import { text, wholeNumber } from './values.ts'

export const channelOptions = z.object({
  tier: wholeNumber(1).default(1),
  timeoutSeconds: z.number({ error: 'must be a number of seconds' }).positive().max(600).default(20),
})

export const smtpUrl = text.refine(isSmtpUrl, {
  error:
    'must look like smtp://user:password@host:587 or smtps://user:password@host:465. In the password, write / as %2F, ? as %3F and # as %23',
})

const ADDRESS = /^[^\s@<>]+@[^\s@<>]+$/
const NOT_RECIPIENTS = 'must be mail addresses with commas between them, such as ana@shop.example, ben@shop.example'

/** Gives bare addresses. */
export const recipients = z
  .union([z.string(), z.array(z.string())], { error: NOT_RECIPIENTS })
  .refine((value) => [value].flat().every(isAddressList) && value.length > 0, { error: NOT_RECIPIENTS })
  .transform((value) => [...new Set([value].flat().flatMap(addressesIn))])

export const sender = text.refine((value) => isAddressList(value) && addressesIn(value).length === 1, {
  error: 'must be one mail address, such as Vue Witness <witness@shop.example>',
})

const url = z.url({ protocol: /^https?$/, error: 'must be a URL that starts with https:// or http://' })
const secret = z
  .string({ error: 'must be set, to sign requests with. Make one with: openssl rand -hex 24' })
  .min(16, { error: 'must have 16 characters or more. Make one with: openssl rand -hex 24' })
const chatId = z.union([text, z.int()], { error: "must be the chat's id, such as -1001234567890, or @channelname" })

const channelByType = z.discriminatedUnion(
  'type',
  [
    z.strictObject({
      type: z.literal('email'),
      smtpUrl: smtpUrl.optional(),
      smtpOauth2: smtpOauth2.optional(),
      to: recipients.optional(),
      from: sender.optional(),
      ...channelOptions.shape,
    }),
    z.strictObject({ type: z.literal('webhook'), url, secret, ...channelOptions.shape }),
    z.strictObject({
      type: z.literal(['slack', 'discord', 'mattermost', 'teams', 'wecom']),
      url,
      ...channelOptions.shape,
    }),
    z.strictObject({ type: z.literal(['dingtalk', 'feishu']), url, secret: text.optional(), ...channelOptions.shape }),
    z.strictObject({
      type: z.literal('telegram'),
      url,
      chatId,
      threadId: wholeNumber(1).optional(),
      ...channelOptions.shape,
    }),
    z.strictObject({ type: z.literal('file'), path: text, ...channelOptions.shape }),
    z.strictObject({
      type: z.literal('custom'),
      channel: z.custom<Channel>(isOwnChannel, {
        error: 'is not needed: give the object with the send function itself',
      }),
      ...channelOptions.shape,
    }),
  ],
  {
    error: `must name a type (email, webhook, ${CHAT_TYPES.join(', ')} or file), or the channel must have a send function`,
  },
)

export type ChannelSettings = z.output<typeof channelByType>

// The user's own object is wrapped, not copied, so that it keeps its `this` and its other fields.
export const channelSettings = z.preprocess(
  (value: BuiltInChannel | Channel) =>
    isOwnChannel(value)
      ? { type: 'custom', channel: value, tier: value.tier, timeoutSeconds: value.timeoutSeconds }
      : value,
  channelByType,
)

function isOwnChannel(value: unknown): value is Channel {
  return typeof (value as Partial<Channel> | null | undefined)?.send === 'function'
}

function isSmtpUrl(value: string): boolean {
  if (!/^smtps?:\/\//.test(value) || !URL.canParse(value)) return false
  const { hostname, pathname, hash, search } = new URL(value)
  // A password with a slash or the like may still parse, as a host followed by a path.
  return hostname !== '' && pathname.length <= 1 && hash === '' && !search.includes('@')
}

function addressesIn(list: string): string[] {
  return addressparser(list, { flatten: true }).map(({ address }) => address ?? '')
}

function isAddressList(list: string): boolean {
  const parsed = addressparser(list, { flatten: true })
  // Of two addresses with only a space between them, the parser takes the second for a name.
  const isLost = (name: string): boolean => name.includes('@') && !list.includes('<')
  return parsed.length > 0 && parsed.every(({ address, name }) => ADDRESS.test(address ?? '') && !isLost(name))
}
