import { Cron } from 'croner'
import { z } from 'zod'
import { channelOptions, channelSettings, recipients, sender, smtpUrl, type ChannelSettings } from './channels.ts'
import { projectNames } from './projects.ts'
import { smtpOauth2 } from './smtp-oauth2.ts'
import { text, wholeNumber } from './values.ts'

const DAILY = '0 8 * * *'
const NOT_A_SCHEDULE = `must be a cron pattern, such as "${DAILY}" for 8:00 every day, or false`

function oneOrMore<Item extends z.ZodType<string, string>>(item: Item, error: string) {
  return z
    .union([item, z.array(item).min(1, { error })], { error })
    .transform((value) => [value].flat() as z.output<Item>[])
}

const rule = z
  .strictObject(
    {
      project: oneOrMore(text, 'must be a project or a list of them').optional(),
      environment: oneOrMore(text, 'must be an environment or a list of them').optional(),
      level: oneOrMore(z.enum(['fatal', 'error']), 'must be fatal or error: lower levels go in the digest').optional(),
      path: oneOrMore(
        text.refine((glob) => !/^\/|\\/.test(glob), {
          error: "must be relative to the app's root and use /, such as src/checkout/**",
        }),
        'must be a glob such as src/checkout/**, or a list of them',
      ).optional(),
      to: recipients.optional(),
      channels: z.array(text, { error: 'must be a list of channel names, such as ["email"]' }).optional(),
    },
    { error: "must be an object, such as { path: 'src/checkout/**', to: 'checkout@shop.example' }" },
  )
  .refine(({ to, channels }) => to || channels, { error: 'must say where its alerts go, with "to" or "channels"' })

/** The alert keys of the config file. */
export const alertSettings = {
  smtpUrl: smtpUrl.optional(),
  /** Logs in to the server of `smtpUrl` with OAuth2, in place of a password. */
  smtpOauth2: smtpOauth2.optional(),
  mailTo: recipients.optional(),
  mailFrom: sender.optional(),
  /** Immediate alerts per project and environment; the rest go into a summary. 0 is no limit. */
  alertsPerHour: wholeNumber(0).default(10),
  /** When the digest goes, as a cron pattern; or false. */
  digest: z
    .union([z.boolean(), z.stringbool(), text.refine(isSchedule, { error: NOT_A_SCHEDULE })], { error: NOT_A_SCHEDULE })
    .transform((schedule) => (schedule === true ? DAILY : schedule))
    .default(DAILY),
  /** For the digest's schedule and the times in mails. Default: the machine's. */
  timeZone: text.refine(isTimeZone, { error: 'must be a time zone, such as Europe/Berlin or UTC' }).optional(),
  /** By name. The mail settings make one more, named `email`. */
  channels: z
    .record(text, channelSettings, { error: "must be an object, such as { team: { type: 'slack', url } }" })
    .default({}),
  rules: z.array(rule, { error: 'must be a list of rules' }).default([]),
}

type AlertSettings = z.output<z.ZodObject<typeof alertSettings>>

/** Every channel by name, the one that the mail settings make included. */
export function channelsOf(settings: AlertSettings): [string, ChannelSettings][] {
  const { channels, smtpUrl, smtpOauth2, mailTo, mailFrom } = settings
  // Mail files never fail, so beside real channels they would keep an alert from ever reaching a later tier.
  const mails = smtpUrl !== undefined || Object.keys(channels).length === 0
  const all: typeof channels = { ...(mails && { email: { type: 'email', ...channelOptions.parse({}) } }), ...channels }
  return Object.entries(all).map(([name, channel]) => [
    name,
    channel.type === 'email'
      ? {
          ...channel,
          smtpUrl: channel.smtpUrl ?? smtpUrl,
          // A token is for one server, and must not go to a channel's own.
          smtpOauth2: channel.smtpOauth2 ?? (channel.smtpUrl ? undefined : smtpOauth2),
          to: channel.to ?? mailTo,
          from: channel.from ?? mailFrom,
        }
      : channel,
  ])
}

/** The checks that take more than one key. */
export function checkAlertSettings(settings: AlertSettings & { projects: object }, context: z.RefinementCtx): void {
  if (context.issues.length > 0) return
  const refuse = (path: PropertyKey[], message: string): void => context.addIssue({ code: 'custom', path, message })
  const channels = new Map(channelsOf(settings))

  if (settings.smtpOauth2 && !settings.smtpUrl)
    return refuse(['smtpOauth2'], 'is set, but there is no server to log in to. Set WITNESS_SMTP_URL (smtpUrl) too')
  for (const [name, channel] of channels) {
    if (channel.type !== 'email') continue
    if (channel.smtpOauth2 && !channel.smtpUrl) refuse(['channels', name, 'smtpUrl'], 'must be set, as smtpOauth2 is')
    if (!channel.smtpUrl || channel.to) continue
    if (name in settings.channels) refuse(['channels', name, 'to'], 'must say who gets the mail, unless mailTo does')
    else refuse(['smtpUrl'], 'is set, but no one would get the mail. Set WITNESS_MAIL_TO (mailTo) too')
  }

  for (const [index, rule] of settings.rules.entries()) {
    const known = { project: projectNames(settings), channels: [...channels.keys()] }
    for (const key of ['project', 'channels'] as const) {
      const unknown = rule[key]?.find((name) => !known[key].includes(name))
      if (unknown) refuse(['rules', index, key], `there is no "${unknown}". Use one of: ${known[key].join(', ')}`)
    }
    if (rule.to && !(rule.channels ?? known.channels).some((name) => channels.get(name)?.type === 'email'))
      refuse(
        ['rules', index, 'to'],
        'needs an email channel. Set WITNESS_SMTP_URL, and list "email" if the rule lists channels',
      )
  }
}

function isSchedule(pattern: string): boolean {
  try {
    // Croner takes a text with a colon for a single date.
    return !pattern.includes(':') && new Cron(pattern).nextRun() !== null
  } catch {
    return false
  }
}

function isTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone })
    return true
  } catch {
    return false
  }
}
