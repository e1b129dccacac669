import { recall, remember } from '../shell/kept.ts'

const KEY = 'last list'

/** The list that the reader last saw, with its filters, for the way back from an issue. */
export const lastList = {
  get value(): string | undefined {
    return recall(KEY, undefined)
  },
  set value(path) {
    remember(KEY, path)
  },
}
