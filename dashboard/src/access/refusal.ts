import type { SignOnProblem } from '@vue-witness/protocol'
import { computed, reactive } from 'vue'
import { useQuery } from '../shell/query.ts'

const WORDS: Record<SignOnProblem, (account: string) => string> = {
  expired: () => 'That sign-in took too long, or began in another browser. Try again.',
  provider: () => "The provider did not sign you in. If you did not cancel, ask an admin to read the receiver's log.",
  unverified: (account) =>
    `You signed in with ${account}, which has no verified email. Verify one at the provider, or ask an admin for an invitation link. The receiver's log tells them more.`,
  not_admitted: (account) =>
    `You signed in with ${account}, which is in no domain or group that is admitted here. Ask an admin for an invitation.`,
  taken: (account) =>
    `A member already has ${account}, or its email. If that is you, sign in as you did before, or ask an admin for a new link.`,
  disabled: (account) => `An admin has disabled ${account}.`,
  link_spent: () => 'This link has been used, or has expired. Ask an admin for a new one.',
}

/** Why single sign-on led back to this page, if it did. */
export function useRefusal(refusedAccount: () => string | undefined) {
  const problem = useQuery('problem')
  const words = computed(() => {
    const account = refusedAccount() ? `the account ${refusedAccount()}` : 'that account'
    return Object.hasOwn(WORDS, problem.value) ? WORDS[problem.value as SignOnProblem](account) : ''
  })
  return reactive({
    words,
    // The provider remembers the refused account, and would otherwise send it straight back.
    offersChoice: computed(() => words.value !== '' && problem.value !== 'expired'),
    dismiss: () => void (problem.value = ''),
  })
}
