import pg from 'pg'
import { SECOND } from '../../../time/units.ts'
import { UserError } from '../../user-error.ts'
import { codeOf } from '../outage.ts'
import { Client, WANTS_CLEAR_PASSWORD } from './client.ts'

const { INT8, NUMERIC } = pg.types.builtins
// Counts and times fit a double, and SQLite gives them as numbers.
const types: pg.CustomTypesConfig = {
  getTypeParser: (oid: number) => (oid === INT8 || oid === NUMERIC ? Number : pg.types.getTypeParser(oid)),
}

/** None of these is sent as a startup parameter, which a pooler would refuse. */
export function settingsFor(url: string): pg.ClientConfig {
  // `pg` takes these modes for verify-full, and warns that its next major version will stop verifying.
  const connectionString = url.includes('uselibpqcompat=true')
    ? url
    : url.replace(/(?<=[?&]sslmode=)(prefer|require|verify-ca)\b/, 'verify-full')
  return {
    connectionString,
    types,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10 * SECOND,
    connectionTimeoutMillis: 4 * SECOND,
  }
}

/** Refuses a server that would only fail later, and says how to mend what keeps it from connecting. */
export async function checkServer(settings: pg.ClientConfig): Promise<void> {
  const { encoding, standby } = await queryOnce<{ encoding: string; standby: boolean }>(
    settings,
    `select current_setting('server_encoding') as encoding, pg_is_in_recovery() as standby`,
  ).catch((cause: Error) => {
    throw new UserError(`Can't connect to PostgreSQL: ${cause.message || codeOf(cause)}. ${fixFor(cause)}`, { cause })
  })
  if (standby) throw new UserError('That PostgreSQL is a read-only standby. Point WITNESS_DATABASE_URL at the primary.')
  // SQL_ASCII converts nothing, so it keeps UTF-8 whole.
  if (encoding !== 'UTF8' && encoding !== 'SQL_ASCII') {
    throw new UserError(
      `The database's encoding is ${encoding}, which can't hold every report's text. Make one in UTF8 (createdb --encoding UTF8 --locale C --template template0 NAME), and move any data there with pg_dump.`,
    )
  }
}

/** Gives a query's first row, over a connection of its own. */
async function queryOnce<Row extends object>(settings: pg.ClientConfig, text: string): Promise<Row> {
  // An error that matters also rejects the call in progress.
  const client = new Client({ ...settings, query_timeout: settings.connectionTimeoutMillis }).on('error', () => {})
  try {
    await client.connect()
    return (await client.query(text)).rows[0] as Row
  } finally {
    hangUp(client)
  }
}

/** `client.end()` alone waits for the server to close its side, which a silent one never does. */
export function hangUp(client: pg.Client): void {
  void client.end()
  client.connection.stream.destroy()
}

function fixFor(error: Error): string {
  const said = `${codeOf(error)} ${error.message}`
  if (error.message === WANTS_CLEAR_PASSWORD)
    return 'Add sslmode=verify-full to WITNESS_DATABASE_URL, or have the server use scram-sha-256. On a network that you trust, sslmode=disable sends it all the same.'
  if (/ALTNAME/.test(said))
    return 'Use the host name that is on the certificate, or add uselibpqcompat=true&sslmode=verify-ca to WITNESS_DATABASE_URL to check only its authority.'
  if (/certificate|CERT_/i.test(said))
    return "The server's certificate is verified, even with sslmode=require. For a private authority, add sslrootcert=/path/to/ca.pem to WITNESS_DATABASE_URL; to encrypt without verifying, use sslmode=no-verify."
  if (/does not support SSL/.test(said))
    return 'Turn on TLS in the server, or take sslmode out of WITNESS_DATABASE_URL.'
  if (/no encryption|SSL off|SSL required/i.test(said))
    return 'If the server wants TLS, add sslmode=verify-full to WITNESS_DATABASE_URL.'
  return 'Check WITNESS_DATABASE_URL.'
}
