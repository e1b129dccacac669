import { identifiersOf, type KnownUser } from '@vue-witness/protocol'
import { HttpError } from '../../platform/http/errors.ts'
import type { Db } from '../../platform/storage/store.ts'
import { findSharers, findUser, keysOf } from '../users/find.ts'
import { asKey, isAddress } from '../users/key.ts'
import { hiding, type Hide } from './hide.ts'

/** This bounds the searches where many people share an id, such as `anonymous`. */
const MAX_NAMES = 30
const SHORTEST_UNIQUE_ID = 8

/** Whom an erasure is for. It is settled at the start, so no report that comes meanwhile can widen it. */
export interface Person {
  project: string
  /** What their reports are stored under. */
  keys: string[]
  /** Their id, addresses and names, to be hidden in text that is known to be about them. */
  names: string[]
  /** Those that can mean no one else, wherever they stand: their own addresses, and a long id. */
  uniqueNames: string[]
  hideMentions: Hide
  user: KnownUser | undefined
}

/** With `only`, whatever else the user is known by is left out. */
export async function choosePerson(db: Db, project: string, given: string, only?: string[]): Promise<Person> {
  const sharers = await findSharers(db, project, given)
  if (sharers.length > 0 && !only) {
    const ids = sharers.map(({ id }) => JSON.stringify(id)).join(', ')
    throw new HttpError(409, 'ambiguous_user', `Several users share this address. Erase one by their id: ${ids}.`)
  }
  const user = await findUser(db, project, given)
  const isChosen = (name: string): boolean => only?.map(asKey).includes(asKey(name)) ?? true
  // Someone who has sent no report may still be mentioned in those of others.
  const keys = (user ? keysOf(user) : [asKey(given)]).filter(isChosen)
  if (keys.length === 0)
    throw new HttpError(400, 'invalid_query', 'only: has neither the id of this user nor an address of their own')
  const names = [...new Set([...keys.slice(0, 1), ...(user ? identifiersOf(user).filter(isChosen) : [])])]
  const shared = sharers.length > 0 ? keys : (user?.sharedAddresses ?? [])
  const uniqueNames = keys.filter((key) => isUnique(key) && !shared.includes(key)).slice(0, MAX_NAMES)
  return { project, keys, names: names.slice(0, MAX_NAMES), uniqueNames, hideMentions: hiding(uniqueNames), user }
}

function isUnique(key: string): boolean {
  return isAddress(key) || (key.length >= SHORTEST_UNIQUE_ID && /\d/.test(key))
}
