import { setFlagsFromString } from 'node:v8'
import { capYoungGeneration } from './young-generation.ts'

// Only flags that V8 reads afresh at each use are safe to set once it runs. `--no-parallel-marking`, for one, can crash it.
const FOR_THE_COLLECTOR = [
  // On a large machine V8 lets the heap grow to four times what is live before it collects.
  '--heap-growing-percent=25',
  // Reports that wait for a large commit look long-lived. V8 would then put all later ones in the old generation.
  '--no-allocation-site-pretenuring',
]

/** A flood that meets a fresh receiver shares the cores with the compiler. These spare it work that gains us nothing. */
const FOR_THE_COMPILER = [
  // An inlined `map` makes another kind of array than the built-in one, and each function that meets it is compiled again.
  '--no-turbo-inline-array-builtins',
  '--no-turbo-loop-peeling',
  '--no-turbo-store-elimination',
  '--no-turbo-splitting',
  '--max-inlined-bytecode-size-cumulative=300',
]

/** Node 20 and 22 stop here by themselves. Node 24 goes on to four times as much, for no gain that we can measure. */
const YOUNG_BYTES = 16 * 2 ** 20

/** The flags hold for the whole process, so only the command sets them, and not `startReceiver`. */
export function tuneEngine(): void {
  for (const flag of [...FOR_THE_COLLECTOR, ...FOR_THE_COMPILER]) setFlagsFromString(flag)
  if (parseInt(process.versions.node) > 22) capYoungGeneration(YOUNG_BYTES)
}
