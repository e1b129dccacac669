import { once } from 'node:events'
import type { AddressInfo } from 'node:net'
import { simpleParser, type ParsedMail } from 'mailparser'
import { SMTPServer, type SMTPServerOptions } from 'smtp-server'
import { vi } from 'vitest'

/** A real SMTP server on loopback, which parses what it is sent. */
export async function startInbox(options: SMTPServerOptions = {}, port = 0) {
  const mails: (ParsedMail & { recipients: string[] })[] = []
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onData(stream, session, done) {
      const recipients = session.envelope.rcptTo.map(({ address }) => address)
      simpleParser(stream).then((mail) => done(null, `stored as ${mails.push({ ...mail, recipients })}`), done)
    },
    ...options,
  })
  // Tests break connections on purpose.
  server.on('error', () => undefined)
  await once(server.listen(port, '127.0.0.1'), 'listening')
  const address = server.server.address() as AddressInfo
  let read = 0

  return {
    mails,
    port: address.port,
    env: {
      WITNESS_SMTP_URL: `smtp://127.0.0.1:${address.port}`,
      WITNESS_MAIL_TO: 'team@shop.example',
      WITNESS_MAIL_FROM: 'witness@shop.example',
    },
    /** The oldest mail that has not been read, waited for. */
    async next(timeout = 10_000) {
      const index = read++
      return vi.waitUntil(() => mails[index], { timeout })
    },
    close: () => new Promise<void>((resolve) => server.close(resolve)),
  }
}
