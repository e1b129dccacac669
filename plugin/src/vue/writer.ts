import type { ComponentDetails } from '@vue-witness/protocol'
import { describeComponent } from './component.ts'

/** A virtual node of Vue 3, whose fields come first in each pair, or of Vue 2. */
interface VNode {
  el?: Node
  elm?: Node
  ctx?: { proxy?: object }
  context?: object
  props?: { onClick?: unknown }
  componentOptions?: { listeners?: { click?: unknown } }
  component?: { subTree: VNode }
  componentInstance?: Root
  suspense?: { activeBranch: VNode }
  children?: unknown
}

/** The element that an app is mounted in, or a component of Vue 2. */
interface Root {
  _vnode?: VNode
  __vue__?: { $root: Root }
}

/** The component whose template has a node. A production build leaves no such mark on elements, so the tree is searched. */
export function describeWriter(root: Node | undefined, node: Node): ComponentDetails | undefined {
  let writer: object | undefined
  /** Whoever listens to a component's click has written the control, though that component draws it. */
  let isListener: unknown

  function visit(vnode: VNode | undefined): void {
    if (!vnode || isListener) return
    const element = vnode.el ?? vnode.elm
    if (element?.contains(node)) {
      writer = vnode.ctx?.proxy ?? vnode.context ?? writer
      isListener = element === node && (vnode.props?.onClick ?? vnode.componentOptions?.listeners?.click)
    }
    visit(vnode.component?.subTree ?? vnode.componentInstance?._vnode ?? vnode.suspense?.activeBranch)
    if (Array.isArray(vnode.children)) vnode.children.forEach(visit)
  }

  const app = root as Root | undefined
  visit((app?.__vue__?.$root ?? app)?._vnode)
  // Props can hold the page's text.
  return writer && { ...describeComponent(writer), props: undefined }
}

export type WriterOf = (node: Node) => ComponentDetails | undefined
