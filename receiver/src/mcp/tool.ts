import type { AccessScope } from '@vue-witness/protocol'
import { z } from 'zod'
import type { Changes } from '../issues/change/index.ts'
import { wholeNumber } from '../platform/config/values.ts'
import { PROJECT_NAME } from '../platform/config/projects.ts'
import type { Context } from '../platform/context.ts'
import type { Caller, Target } from '../platform/http/caller.ts'

/** Whoever calls a tool. */
export interface Agent {
  context: Context
  changes: Changes
  caller: Caller
  permit(scope: AccessScope, targets: Target[]): Promise<void>
}

export interface Tool<Input = unknown> {
  name: string
  description: string
  input: z.ZodType<Input>
  /** Gives the text of its answer, or throws an `HttpError`. */
  run(input: Input, agent: Agent): Promise<string>
}

export function tool<Input>(definition: Tool<Input>): Tool {
  return definition as Tool
}

export const projectName = z.string().regex(PROJECT_NAME, { error: 'expected a name from list_projects' })
export const limit = z.int().min(1).max(50).default(15)
export const issueId = wholeNumber(1).describe("The issue's id")
