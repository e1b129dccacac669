import { setTimeout as delay } from 'node:timers/promises'
import type { ChannelType } from '@vue-witness/protocol'
import pLimit from 'p-limit'
import { SECOND } from '../../time/units.ts'
import type { OpenChannel, Outgoing } from './channel.ts'
import { ChannelFailure, toFailure } from './failure.ts'
import { createRateLimiter, type Rate } from './rate.ts'

/** How long a send in progress, and then the channel's own `close`, may hold up a stop. */
const STOP_GRACE = 3 * SECOND
/**
 * Some mail servers stall on purpose, to deter spammers. After one timeout, a mail channel's time limit is multiplied
 * by this.
 */
const SLOW_MAIL_FACTOR = 3
/**
 * A server that has the whole mail may deliver it whether or not we stay for its answer, and another attempt would then
 * double it (RFC 1047). So that answer gets this many times the channel's limit.
 */
const CONFIRMATION_FACTOR = 10
/**
 * A send waits up to this long for the channel's rate limit. A longer wait puts the alert back in the queue, so that
 * other alerts can go.
 */
const MAX_RATE_WAIT = 2 * SECOND

interface ChannelInfo {
  name: string
  type: ChannelType
  tier: number
  /** Where it delivers, with no secret. */
  target: string
}

/** A channel that starts when first needed, and can neither throw nor hang. */
export interface ChannelRunner extends ChannelInfo {
  readonly stopped: boolean
  /** Runs `work` after all that was given before, so that alerts keep their order and use one connection. */
  runExclusive<T>(work: () => Promise<T>): Promise<T>
  /** Milliseconds until the rate limit allows a send, or 0 if that is within `MAX_RATE_WAIT`. */
  busyFor(): number
  /** Waits for the channel's rate first. `onOverdue` tells that a mail server has the mail, and is late to confirm it. */
  send(outgoing: Outgoing, onOverdue?: () => void): Promise<ChannelFailure | undefined>
  stop(): Promise<void>
}

export function createRunner(
  info: ChannelInfo,
  { timeoutSeconds, rates }: { timeoutSeconds: number; rates: Rate[] },
  open: () => Promise<OpenChannel>,
): ChannelRunner {
  const rate = createRateLimiter(rates)
  const oneAtATime = pLimit(1)
  let opened: Promise<OpenChannel> | undefined
  let sending: AbortController | undefined
  let stopped = false
  let seconds = timeoutSeconds

  async function close(): Promise<void> {
    const closing = opened?.then((channel) => channel.close?.())
    opened = undefined
    await withinGrace(closing)
  }

  return {
    ...info,
    get stopped() {
      return stopped
    },
    runExclusive: (work) => oneAtATime(work),
    busyFor() {
      const wait = rate.wait()
      return wait > MAX_RATE_WAIT ? wait : 0
    },
    async send(outgoing, onOverdue) {
      while (rate.wait() > 0) await delay(rate.wait())
      const controller = (sending = new AbortController())
      const { signal } = controller
      const timeout = seconds * SECOND
      const confirmationSeconds = timeoutSeconds * CONFIRMATION_FACTOR
      let isHandedOver = false
      let timer = setTimeout(() => {
        if (!isHandedOver) return controller.abort()
        timer = setTimeout(() => controller.abort(), confirmationSeconds * SECOND - timeout)
        onOverdue?.()
      }, timeout)
      const attempt = (opened ??= open()).then(
        (channel) => signal.aborted || channel.send(outgoing, signal, timeout, () => (isHandedOver = true)),
      )
      try {
        await Promise.race([attempt, new Promise((_, reject) => signal.addEventListener('abort', reject))])
        return undefined
      } catch (thrown) {
        const silence = isHandedOver
          ? `The mail server was given the mail, and did not confirm it within ${confirmationSeconds} s. It may still deliver it.`
          : `${info.type === 'email' ? 'The mail server' : 'It'} gave no answer within ${seconds} s.`
        const failure = signal.aborted ? new ChannelFailure(silence, { tooSlow: true }) : toFailure(thrown)
        // A channel that refused only this alert stays open, and so keeps its access token.
        if (!failure.ofThisAlert) void close()
        if (failure.tooSlow && info.type === 'email') seconds = timeoutSeconds * SLOW_MAIL_FACTOR
        return failure
      } finally {
        rate.count()
        clearTimeout(timer)
        sending = undefined
      }
    },
    async stop() {
      await withinGrace(oneAtATime(() => undefined))
      stopped = true
      sending?.abort()
      await close()
    },
  }
}

async function withinGrace(work: Promise<unknown> | undefined): Promise<void> {
  const done = new AbortController()
  await Promise.race([Promise.allSettled([work]), delay(STOP_GRACE, undefined, { signal: done.signal })])
  done.abort()
}
