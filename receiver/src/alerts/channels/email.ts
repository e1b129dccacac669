import { createHash } from 'node:crypto'
import type { Alert, Issue } from '@vue-witness/protocol'
import type { SendMailOptions } from 'nodemailer'
import MailComposer from 'nodemailer/lib/mail-composer'
import MimeNode from 'nodemailer/lib/mime-node'
import type { ChannelSettings } from '../../platform/config/channels.ts'
import { occasionOf } from '../mail/subject.ts'
import type { ChannelContext, OpenChannel } from './channel.ts'
import { writeMailFile } from './mail-files.ts'
import { AccessTokens } from './oauth2.ts'
import { loginOf, sendBySmtp } from './smtp.ts'

const ID_DOMAIN = 'vue-witness.invalid'

export function openEmail(settings: ChannelSettings & { type: 'email' }, { config, log }: ChannelContext): OpenChannel {
  const { smtpUrl, smtpOauth2 } = settings
  const tokens = smtpOauth2 && new AccessTokens(smtpOauth2)
  const login = smtpOauth2?.user ?? (smtpUrl && loginOf(smtpUrl))
  const from = settings.from ?? `Vue Witness <${login?.includes('@') ? login : 'vue-witness@localhost'}>`

  return {
    async send({ alert, to = settings.to ?? ['you@localhost'], reached = [] }, signal, timeout, onHandedOver) {
      const mail = { ...toMail(alert), from, to }
      if (smtpUrl) {
        const owed = asSent(to).filter((address) => !reached.includes(address))
        if (owed.length > 0)
          await sendBySmtp(smtpUrl, { ...mail, envelope: { from, to: owed }, signal }, timeout, onHandedOver, tokens)
      } else {
        const source = await new MailComposer(mail).compile().build()
        log.info(`The mail is in ${await writeMailFile(config.dataDir, alert, source)}`)
      }
    },
  }
}

/** Addresses as nodemailer sends them, with domains in lower case and punycode. `reached` has that form too. */
function asSent(to: string[]): string[] {
  return new MimeNode().setEnvelope({ to }).getEnvelope().to
}

function toMail(alert: Alert): SendMailOptions {
  const { id, type, subject, text, html } = alert
  const thread = 'issue' in alert && type !== 'test' ? threadOf(alert.issue) : undefined
  return {
    subject,
    text,
    html,
    messageId: type === 'new' ? thread : `<${id}@${ID_DOMAIN}>`,
    ...(thread && type !== 'new' && { inReplyTo: thread, references: thread }),
    headers: {
      'Auto-Submitted': 'auto-generated',
      'X-Auto-Response-Suppress': 'All',
      'X-Witness-Alert': 'issue' in alert ? occasionOf(alert) : type,
    },
    disableFileAccess: true,
    disableUrlAccess: true,
  }
}

// Mailboxes drop a mail whose id they have seen, and every installation has an issue 1. So the id includes a hash of
// when the issue was first seen.
function threadOf({ id, project, environment, firstSeen }: Issue): string {
  const origin = createHash('sha256').update(`${project} ${environment} ${firstSeen}`).digest('hex').slice(0, 16)
  return `<issue-${id}.${origin}@${ID_DOMAIN}>`
}
