import type { Server } from 'node:http'
import type { Socket } from 'node:net'
import { SECOND } from '../../time/units.ts'
import { networkOf } from './address.ts'

/** More than the requests that an address can have in progress. */
const MAX_PER_ADDRESS = 4000
/** Closing at once could keep the sender from reading its refusal. */
const UNREAD_BODY_TIMEOUT = 30 * SECOND

/** Keeps connections that send slowly, or nothing, from using up the process's sockets. */
export function limitConnections(server: Server): void {
  /** Each address's connections, least recently used first. */
  const byAddress = new Map<string, Set<Socket>>()
  const peersOf = new WeakMap<Socket, Set<Socket>>()

  server.on('connection', (socket) => {
    const address = networkOf(socket.remoteAddress ?? '')
    const peers = byAddress.get(address) ?? new Set()
    byAddress.set(address, peers.add(socket))
    peersOf.set(socket, peers)
    socket.once('close', () => peers.delete(socket) && peers.size === 0 && byAddress.delete(address))
    if (peers.size <= MAX_PER_ADDRESS) return
    const [stalest] = peers
    peers.delete(stalest!.destroy())
  })

  server.on('request', (request, response) => {
    const { socket } = request
    const peers = peersOf.get(socket)
    if (peers?.delete(socket)) peers.add(socket)
    response.once('finish', () => {
      if (!request.complete) setTimeout(() => request.complete || socket.destroy(), UNREAD_BODY_TIMEOUT).unref()
    })
  })
}
