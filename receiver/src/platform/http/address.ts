import ipaddr from 'ipaddr.js'
import { memoize } from '../memoize.ts'

const MAX_ADDRESS_LENGTH = 64
const MAX_CACHED_LENGTH = 100_000

/** The address ranges that a request is counted under. */
export interface Sender {
  /** An IPv4 address, or an IPv6 /64, within which one machine can change its address at will. */
  client: string
  /** The /48 around that, the most that one customer is commonly given. */
  site?: string
}

export const senderAt = memoize(parseAddress, MAX_CACHED_LENGTH)

/** The widest range that counts as one sender: an IPv4 address, or an IPv6 /48. */
export function networkOf(address: string): string {
  const { client, site = client } = senderAt(address)
  return site
}

function parseAddress(address: string): Sender {
  // Some proxies forward the port too.
  const bare = address.slice(0, MAX_ADDRESS_LENGTH).replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$|%.*/, '$1$2')
  if (!ipaddr.IPv6.isValid(bare)) return { client: bare }
  const ip = ipaddr.process(bare)
  // The addresses of a NAT64 gateway stand for IPv4 addresses, which must not all count as one network.
  if (ip instanceof ipaddr.IPv4 || ip.range() === 'rfc6052') return { client: ip.toString() }
  return { client: ip.parts.slice(0, 4).join(':'), site: ip.parts.slice(0, 3).join(':') }
}
