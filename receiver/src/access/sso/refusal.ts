import type { SignOnProblem } from '@vue-witness/protocol'

/**
 * The visitor is told the `problem`. The rest is for the receiver's log: `advice` names the claim or setting to look
 * at, and `reason` is what the provider answered.
 */
export class SignOnRefusal extends Error {
  constructor(
    readonly problem: SignOnProblem,
    readonly advice: string,
    readonly reason?: string,
  ) {
    super(`Single sign-on was refused: ${problem}`)
  }
}
