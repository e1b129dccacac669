// Inlined at the top of a page, this keeps the errors that are raised before the client has loaded.

/** The list is its own listener, so that the client can take it off the window. */
export type EarlyEvents = Event[] & EventListenerObject

const MAX_EARLY_EVENTS = 30

const early = [] as unknown as EarlyEvents
early.handleEvent = (event) => early.length < MAX_EARLY_EVENTS && early.push(event)
Object.assign(window, { witnessEarly: early })
addEventListener('error', early, true)
addEventListener('unhandledrejection', early, true)
