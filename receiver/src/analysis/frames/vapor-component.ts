import type { Frame, StoredReport } from '@vue-witness/protocol'
import { isVaporRuntime, isVueItself } from '../stack/script-url.ts'

type Component = NonNullable<StoredReport['component']>

/**
 * A Vapor template first runs within `setup` and later as an update, and Vue names those as the hook. Its slots and
 * listeners run as part of a child, and the page can't always tell who wrote them. The frames show both.
 */
export function correctForVapor(component: Component, frames: Frame[]): Component {
  if (!frames.some(({ file }) => isVaporRuntime(file ?? ''))) return component
  // What lies beyond Vue's error handling only set the hook off.
  const end = frames.findIndex(({ file }) => isVueItself(file ?? ''))
  const inHook = frames.slice(0, end < 0 ? undefined : end)

  if (component.hook === 'component event handler') return writtenIn(inHook.at(-1), component)
  const mayBeRender = component.hook === 'setup function' || component.hook === 'component update'
  const template = mayBeRender && inHook.find((frame) => frame.function === 'template')
  return template ? writtenIn(template, { ...component, hook: 'render function' }) : component
}

/** The ancestor that is named after a frame's file, if there is one. The props that were sent are not its own. */
function writtenIn(frame: Frame | undefined, component: Component): Component {
  const { props: _props, ancestors = [], ...rest } = component
  const isWriter = (name: string | undefined) => !!frame?.inApp && frame.file?.split('/').at(-1) === `${name}.vue`
  const index = isWriter(component.name) ? -1 : ancestors.findIndex(isWriter)
  return index < 0 ? component : { ...rest, name: ancestors[index], ancestors: ancestors.slice(index + 1) }
}
