import type { Capture } from '../core/capture.ts'
import { stopAll, type Stop } from '../core/guard.ts'
import { muted, print } from '../core/print.ts'
import { describeComponent } from './component.ts'
import { watchVue } from './error-handler.ts'
import { instanceSetters } from './instance.ts'
import type { ErrorHandler, VueTarget } from './types.ts'

interface Running {
  root: Running
  appContext: unknown
  vapor?: boolean
  /** The `errorCaptured` hooks. */
  ec?: ErrorHandler[] | null
}

/** A development build of Vue does more with an error that has no handler than print it. */
export function watchVueInDevelopment(vue: VueTarget, capture: Capture): Stop {
  if (vue._context) return stopAll([watchVue(vue, capture), leaveUnhandledToVue3(vue, capture)])
  return watchVue(vue, capture, (error, instance, info) => {
    muted(() => vue.util!.warn(`Error in ${info}: "${error}"`, instance))
    print('error', error)
  })
}

/**
 * Vue 3 warns of the error, and throws some on, in ways that a handler can't copy. So while the app has no handler,
 * this hides the one that `watchVue` has set, and reports from the root's last `errorCaptured` hook.
 * No hook sees the root's own errors, which are left to the window.
 */
function leaveUnhandledToVue3({ config, _context }: VueTarget, capture: Capture): Stop {
  const context = _context!
  const watched = context.config
  // The app is shown its own handler if it has one, and ours if not.
  const get = () => (config.errorHandler === watched.errorHandler ? null : watched.errorHandler)
  context.config = Object.create(watched, { errorHandler: { get } })

  const report: ErrorHandler = (error, instance, info) => {
    if (!get()) capture(error, { capture: 'vue', component: describeComponent(instance, info, error) })
  }
  function reportLast(root: Running): void {
    root.ec = [...(root.ec ?? []).filter((hook) => hook !== report), report]
  }
  const mixin = {
    beforeMount(this: { $: Running }) {
      if (this.$ === this.$.root) reportLast(this.$)
    },
  }
  // A Vapor root takes no mixins, and creates its children within its own `setup`.
  const onRun = (instance: Running | null): void => {
    if (instance?.root?.vapor && instance.appContext === context) reportLast(instance.root)
  }
  const setters = instanceSetters<Running>()
  setters.push(onRun)
  // `app.mixin` would warn in a build without the Options API.
  context.mixins.push(mixin)
  return () => {
    setters.splice(setters.indexOf(onRun), 1)
    context.config = watched
    context.mixins = context.mixins.filter((other) => other !== mixin)
  }
}
