import { CHAT_TYPES, type AlertDetails, type AlertList, type ChannelHealth } from '@vue-witness/protocol'
import { z } from 'zod'

const time = z.iso.datetime()
const text = z.string().nullable()

export const alertState = z.enum(['waiting', 'sent', 'failed', 'cancelled'])

const delivery = z.object({
  channel: z.string(),
  state: z.enum(['waiting', 'sent', 'failed', 'refused']),
  attempts: z.number(),
  time,
  reached: z.number(),
  reason: text,
  error: text,
})

export const alertRecord = z.object({
  id: z.number(),
  type: z.enum([
    'new',
    'returned',
    'escalated',
    'spike',
    'release',
    'summary',
    'digest',
    'channel-down',
    'notice',
    'assignee',
    'test',
  ]),
  state: alertState,
  subject: z.string(),
  project: text,
  environment: text,
  issueId: z.number().nullable(),
  createdAt: time,
  sentAt: time.nullable(),
  nextAttemptAt: time.nullable(),
  reason: text,
  canRetry: z.boolean(),
  deliveries: z.array(delivery),
})

export const alertList: z.ZodType<AlertList> = z.object({ alerts: z.array(alertRecord), held: z.number(), next: text })

export const alertDetails: z.ZodType<AlertDetails> = alertRecord.extend({
  text,
  chats: z.array(z.object({ channel: z.string(), text: z.string() })),
})

export const channelHealth: z.ZodType<ChannelHealth> = z.object({
  name: z.string(),
  type: z.enum(['email', 'webhook', ...CHAT_TYPES, 'file', 'custom']),
  tier: z.number(),
  target: z.string(),
  state: z.enum(['unused', 'up', 'down']),
  reachesSome: z.boolean(),
  lastSentAt: time.nullable(),
  downSince: time.nullable(),
  error: text,
  test: delivery.extend({ alertId: z.number() }).nullable(),
})
