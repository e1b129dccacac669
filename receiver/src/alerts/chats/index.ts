import type { ChatType } from '@vue-witness/protocol'
import type { ChannelSettings } from '../../platform/config/channels.ts'
import type { Composed } from '../mail/index.ts'
import { wordsOf } from './render.ts'
import { briefFor, type ChatService } from './service.ts'
import { dingtalk } from './services/dingtalk.ts'
import { discord } from './services/discord.ts'
import { feishu } from './services/feishu.ts'
import { mattermost } from './services/mattermost.ts'
import { slack } from './services/slack.ts'
import { teams } from './services/teams.ts'
import { telegram } from './services/telegram.ts'
import { wecom } from './services/wecom.ts'

type ChatSettings = Extract<ChannelSettings, { type: ChatType }>

const SERVICES: Record<ChatType, ChatService<ChatSettings>> = {
  dingtalk,
  discord,
  feishu,
  mattermost,
  slack,
  teams,
  telegram,
  wecom,
}

export function isChat(settings: ChannelSettings): settings is ChatSettings {
  return settings.type in SERVICES
}

export function serviceOf({ type }: ChatSettings): ChatService<ChatSettings> {
  return SERVICES[type]
}

/** An alert's words in a chat, cut as they are for sending. */
export function previewIn(settings: ChatSettings, composed: Composed): string {
  return wordsOf(briefFor(serviceOf(settings), settings, composed))
}
