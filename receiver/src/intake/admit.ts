import { LRUCache } from 'lru-cache'
import { RECEIVER_PROJECT } from '../platform/config/projects.ts'
import type { Context } from '../platform/context.ts'
import { networkOf } from '../platform/http/address.ts'
import { priorityOf } from '../platform/http/body.ts'
import { HttpError } from '../platform/http/errors.ts'
import type { Route } from '../platform/http/route.ts'
import type { Notify } from '../platform/notices.ts'
import type { Entry } from './commit/entry.ts'
import type { Addition, Disk } from './disk/index.ts'
import { createBulkRefusals, type Cause, type Refused } from './limits/bulk-refusals.ts'
import { createInFlightLimit, type InFlight } from './limits/in-flight.ts'
import { createOriginCheck } from './limits/origins.ts'
import { createAddressRate, createProjectRate } from './limits/rates.ts'

/** Past its rate, an address may still send this share of that rate in requests that bring a new fault. */
const SHARE_FOR_NEW_FAULTS = 0.1
const MAX_KNOWN_FAULTS = 20_000

type CheckRates = (project: string, environment: string, address: string) => void

/** Every refusal of what apps send, in the order in which a report meets them. Hourly quotas follow, in the commit. */
export interface Admission {
  /** Makes a route from apps check the origin, the bytes in flight and the disk, before it reads a body. */
  guard(route: Route): Route
  /** For a report, once its environment is known. */
  refuseReport(report: Addition): HttpError | undefined
  /** Counts a request with these reports against the rates of its address and project, and throws a 429 past them. */
  checkReportRates(entries: Entry[], address: string): void
  /** Timings and visits each have rates of their own, so that they never use up those of reports. */
  checkTimingRates: CheckRates
  checkVisitRates: CheckRates
  refuseNewIssue(report: Addition): HttpError | undefined
}

export function createAdmission(context: Context, disk: Disk, notify: Notify): Admission {
  const { config } = context
  const checkOrigin = createOriginCheck(config)
  const startRequest = createInFlightLimit()
  const bulk = createBulkRefusals(context, notify)
  const reports = { address: createAddressRate(context, config.rateLimit), project: createProjectRate(context) }
  const invalidRequests = createAddressRate(context, config.rateLimit)
  const newFaults = createAddressRate(context, Math.ceil(SHARE_FOR_NEW_FAULTS * config.rateLimit))
  const knownFaults = new LRUCache<string, true>({ max: MAX_KNOWN_FAULTS })

  function guard(route: Route): Route {
    return {
      ...route,
      async handle(request) {
        const { ctx, project, reading } = request
        if (project === RECEIVER_PROJECT)
          throw new HttpError(403, 'reserved_project', `"${project}" holds the receiver's own errors.`)
        checkOrigin(ctx, project)
        bulk.watchForProxy(ctx)
        const { ip } = ctx
        let inFlight: InFlight | undefined
        try {
          inFlight = startRequest(project, networkOf(ip))
          reading.priority = priorityOf(ctx.req, inFlight.others)
          reading.hold = inFlight.hold
          const noRoom = disk.refusal()
          if (noRoom) throw noRoom
          return await route.handle(request)
        } catch (error) {
          if (!(error instanceof HttpError)) throw error
          if (error.code === 'overloaded') bulk.note(project, 'Requests', 'overload', error)
          // A sender of many invalid requests is told to slow down, and uses up no rate of the valid ones.
          throw ([400, 413, 415].includes(error.status) && invalidRequests(project, '', ip)) || error
        } finally {
          inFlight?.release()
        }
      },
    }
  }

  function checkReportRates(entries: Entry[], address: string): void {
    if (!entries[0]) return
    // A batch comes from one page, so all its reports count against the first one's environment.
    const { project, environment } = entries[0].report.head
    const unknown = entries.map(faultOf).filter((fault) => !knownFaults.get(fault))
    const ofAddress = reports.address(project, environment, address)
    // One address may be a whole office, or a proxy. A storm of one fault there must not hide the next fault.
    if (ofAddress && (unknown.length === 0 || newFaults(project, environment, address)))
      refuse(project, 'Reports', 'address', ofAddress)
    refuse(project, 'Reports', 'project', reports.project(project, environment, address))
    for (const fault of unknown) knownFaults.set(fault, true)
  }

  function createRates(refused: Refused): CheckRates {
    const [ofAddress, ofProject] = [createAddressRate(context, config.rateLimit), createProjectRate(context)]
    return (project, environment, address) => {
      refuse(project, refused, 'address', ofAddress(project, environment, address))
      refuse(project, refused, 'project', ofProject(project, environment, address))
    }
  }

  /** Throws the refusal, if there is one. */
  function refuse(project: string, refused: Refused, cause: Cause, refusal: HttpError | undefined): void {
    if (!refusal) return
    bulk.note(project, refused, cause, refusal)
    throw refusal
  }

  const refuseNewIssue = ({ project, environment }: Addition) =>
    disk.refusal({ project, environment, isNewIssue: true })
  return {
    guard,
    refuseReport: disk.refusal,
    checkReportRates,
    checkTimingRates: createRates('Timings'),
    checkVisitRates: createRates('Visits'),
    refuseNewIssue,
  }
}

/** With its release, since a fault that comes back in a new release is news too. */
function faultOf({ report: { head }, analysis }: Entry): string {
  return [head.project, head.environment, head.release, analysis.grouping.fingerprint].join('\0')
}
