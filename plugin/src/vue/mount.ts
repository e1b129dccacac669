import { patch } from '../browser/hooks.ts'
import { attempt, stopAll, type Stop } from '../core/guard.ts'
import type { Host } from '../extension.ts'

type Mount = (this: Mounted, ...args: unknown[]) => unknown

/** A Vue 3 app, or an instance of Vue 2. */
interface Mounted {
  _container?: Node
  $el?: Node
  $parent?: unknown
}

/** Tells when the first app has been mounted in the document. Vue 2 can replace its root, so that is looked up anew. */
export function watchMount({ on }: Host, onMount: (root: () => Node | undefined) => void): Stop {
  const stops: Stop[] = []
  let isMounted = false

  on('install', (vue) => {
    const wrap = (mount: Mount): Mount =>
      function (...args) {
        const result = mount.apply(this, args)
        attempt(() => {
          const app = vue.prototype ? this : (vue as Mounted)
          const root = (): Node | undefined => app._container ?? app.$el
          if (isMounted || app.$parent || !root()?.isConnected) return
          isMounted = true
          onMount(root)
        })
        return result
      }
    stops.push(patch((vue.prototype ?? vue) as Record<string, Mount>, vue.prototype ? '$mount' : 'mount', wrap))
  })
  return stopAll(stops)
}
