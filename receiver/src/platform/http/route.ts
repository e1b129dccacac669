import { ACCESS_SCOPES, type AccessScope } from '@vue-witness/protocol'
import type Koa from 'koa'
import type { z } from 'zod'
import type { Reading } from './body.ts'
import type { Caller, Target } from './caller.ts'
import type { HttpError } from './errors.ts'

/**
 * Who may call a route. A scope must be held in the projects that the request is about. `member` is anyone who is
 * signed in, or has the admin token: so no token with scopes can make another.
 */
export type Access = 'anyone' | AccessScope | 'member' | 'admin'

/** `admit` and `permit` throw an `HttpError` to refuse. */
export interface Guard {
  identify(ctx: Koa.Context): Promise<Caller | undefined>
  /** Checks all that can be told before the request's projects are known. */
  admit(ctx: Koa.Context, access: Exclude<Access, 'anyone'>): Promise<Caller>
  permit(caller: Caller, scope: AccessScope, targets: Target[]): Promise<void>
}

type ParamNames<Path> = Path extends `${string}:${infer Name}/${infer Rest}`
  ? Name | ParamNames<Rest>
  : Path extends `${string}:${infer Name}`
    ? Name
    : never

interface Input<Path, Query, Body> {
  params: Record<ParamNames<Path>, string>
  query: Query
  body: Body
}

interface RequestTools {
  ctx: Koa.Context
  caller: Caller
  /** The path's `:project`, or the one from `findProject`. Empty for a route with neither. */
  project: string
  /** For a route whose body is not JSON. */
  reading: Reading
  /** Has the guard refuse the request, unless the caller holds the scope for each of these. */
  permit(scope: AccessScope, targets: Target[]): Promise<void>
  /** Looks the caller up again, for a streamed answer during which their access may change. */
  identify(): Promise<Caller | undefined>
  /** The JSON body, unchecked, for a route with `ownBody`. */
  readBody(): Promise<unknown>
}

/** A route with its schemas, which both check requests and make the OpenAPI description. */
export interface Route<Path extends string = string, Query = unknown, Body = unknown, Answer = unknown> {
  /** A `GET` route answers `HEAD` too. */
  method: 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'
  /** An unknown `:project` gets a 404 before `handle` runs. */
  path: Path
  access: Access
  /**
   * What a request is about, for a route with a scope and no `:project`. With `handler`, the route asks `permit`
   * itself, or leaves out of its answer what the caller may not read.
   */
  about?: 'handler' | ((request: Input<Path, Query, Body>) => Target[] | Promise<Target[]>)
  summary: string
  description?: string
  /** Apps' pages call it: it answers CORS, and is subject to `intake/admit.ts`. It returns JSON. */
  fromApps?: boolean
  /** It is answered however many requests its address has in progress. */
  isNeverRefused?: boolean
  /** For a path that names its project by something other than its name. It throws if there is none. */
  findProject?(params: Record<ParamNames<Path>, string>): Promise<string>
  /** Empty parameters count as absent. */
  query?: z.ZodType<Query>
  /** The JSON body. Without it the body is left unread in `ctx.req`. */
  body?: z.ZodType<Body>
  /** For a route that reads its own body: the schema that it checks it with, or the body's media type. */
  ownBody?: z.ZodType | string
  /** Defaults to `MAX_BODY_BYTES`. */
  maxBodyBytes?: number
  /** Defaults to 200. */
  status?: number
  response?: z.ZodType<Answer>
  /** The media type of an answer that is not JSON. */
  responseType?: string
  /** For callers that expect another form than `{ error }`. Any other caller gets nothing from it. */
  refusalBody?(refusal: HttpError, ctx: Koa.Context): object | undefined
  /** Returns a text or a value to send as JSON, or sets `ctx.body` itself and returns nothing. */
  handle(request: Input<Path, Query, Body> & RequestTools): Promise<NoInfer<Answer>> | NoInfer<Answer>
}

export function route<Path extends string, Query, Body, Answer>(definition: Route<Path, Query, Body, Answer>): Route {
  const { method, path, access, about } = definition
  if (isScope(access) && !about && !/\/:project(\/|$)/.test(path))
    throw new Error(`${method} ${path} takes the scope "${access}", and must say which projects it is about`)
  return definition as unknown as Route
}

export function isScope(access: Access): access is AccessScope {
  return ACCESS_SCOPES.some((scope) => scope === access)
}
