// For frames of a language that runs its source as written. No map gives those a path within the app, so they come with
// whatever the deployment and the compiler have put into their names.
import type { Frame } from '@vue-witness/protocol'
import { TRAITS, type ResolvedFrame } from '../frames/traits.ts'

const ABSOLUTE = /^(?:[a-z]:)?[/\\]/i
/** A build's number, a time, a version or a commit. */
const FOLDER_OF_DEPLOY = /^\d+$|\d{6}|\d\.\d|^[a-f\d]{7,}$/
/** Blade and Twig name a compiled template by a hash of its whole path. */
const HASH = /[a-f\d]{32,}/
/** PHP names a closure and an anonymous class by path and line. Java numbers the lambdas of a whole class. */
const POSITION_IN_NAME = /(?<=\{closure):.*|(?<=@anonymous).*?(?=::|$)|\$\d+/g

/** A frame's file and function, as far as they outlast a deployment. */
export function lastingPlace(frame: ResolvedFrame): (string | null)[] {
  return frame[TRAITS]?.isAsWritten ? [lastingFile(frame.file!), lastingFunction(frame)] : [frame.file, frame.function]
}

export function lastingFunction({ function: name }: Frame): string | null {
  return name && name.replace(POSITION_IN_NAME, '').replace(HASH, '')
}

/** Nothing tells where in an absolute path the app begins, and any folder above it may change, as `blue` does to `green`. */
function lastingFile(file: string): string {
  const folders = file.split(/[/\\]/)
  const name = folders.pop()!.replace(HASH, '')
  return ABSOLUTE.test(file) ? name : [...folders.filter((folder) => !FOLDER_OF_DEPLOY.test(folder)), name].join('/')
}
