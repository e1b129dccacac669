import type { Node, ObjectExpression } from '@babel/types'
import type { Script } from '../script/script.ts'
import { keyOf, parseCode } from '../syntax.ts'
import type { RenderFunction } from './find-render-function.ts'
import { addSite, isConstant, mentionCollector, SITE, TOP, type Mention, type Setting, type Site } from './mentions.ts'

/** What stands in a place: the compiler's calls that make elements, those that make text, or the author's own code. */
type Context = 'markup' | 'text' | 'expression'

export interface Reader {
  read(context: Context, node: Node | null | undefined, setting: Setting): void
  /** Reads what was one expression in the template. `call` is that of the helper which it is given to. */
  readSite(site: Site, node: Node | undefined, setting: Setting, call?: Node): void
  readBinding(name: string, node: Node | null | undefined, setting: Setting): void
  add(mention: Mention): void
}

/** Reads a node if it means something in the output of one version's compiler, and says whether it did. */
export type Dialect = (reader: Reader, node: Node, setting: Setting, context: Context) => boolean

/** The names that a render function uses, each with what the calls around it tell of its place in the template. */
export function readRenderFunction(script: Script, { start, end }: RenderFunction, dialect: Dialect): Mention[] {
  const mentions: Mention[] = []
  let current: Context = 'markup'

  const visit = mentionCollector(mentions, () => true, {
    intercept: (node, setting) => dialect(reader, node, setting, current),
    visitTest: (test, setting) =>
      current === 'expression' ? visit(test, setting) : reader.readSite(SITE.test, test, setting),
  })

  const reader: Reader = {
    read(context, node, setting) {
      const outer = current
      current = context
      visit(node, setting)
      current = outer
    },
    readSite(site, node, setting, call) {
      if (!node) return
      const extent = { offset: (call ?? node).start!, argument: node.start!, end: node.end! }
      addSite(mentions, site, extent, setting, () => reader.read('expression', node, setting))
    },
    readBinding(name, node, setting) {
      if (node && !isConstant(node)) reader.readSite(SITE.binding, node, { ...setting, bindings: [name] })
    },
    add: (mention) => void mentions.push(mention),
  }

  visit(parseCode(script.text.slice(start, end), start), TOP)
  return mentions
}

export function entriesOf({ properties }: ObjectExpression): [string, Node][] {
  return properties.map((property) => {
    if (property.type === 'SpreadElement') return ['', property.argument]
    return [keyOf(property.key, property.computed) ?? '', 'value' in property ? property.value : property]
  })
}

/** Whether a slot's function, bare or wrapped in a helper's call, takes parameters. */
export function hasParameters(node: Node | undefined): boolean {
  if (node?.type === 'CallExpression') return hasParameters(node.arguments[0])
  return node !== undefined && 'params' in node && node.params.length > 0
}
