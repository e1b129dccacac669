import type { CallExpression, Function as FunctionNode, Node, OptionalCallExpression } from '@babel/types'
import { functionAt, type NamedRange } from '../../frames/source/outline.ts'
import { childrenOf, isFunction, keyOf, stringOf } from '../../frames/syntax.ts'
import { HOLDER, indexesIn, pathOf, variablesIn, withoutTypes, type Path, type Piece, type Range } from './piece.ts'

const TYPES = /^(?:TS(?!Enum)|TypeAnnotation|TypeParameter|TypeAlias|EmptyStatement)/
const EXIT = /^(?:Return|Throw|Break|Continue)Statement$/
const MUTATOR = /^(?:push|unshift|splice|pop|shift|fill|sort|reverse|set|add|delete|clear|\$patch|\$reset)$/
/** These change their first argument. */
const SETTER = /^(?:Object\.assign|(?:Vue\.|this\.\$)?(?:set|delete|del))$/
/** What these options hold, or return, belongs to the component or store itself. */
const SECTION = /^(?:state|setup|props|computed|methods|getters|actions|mutations|%mapped|use[A-Z]\w*)$/
/** Stands for the object in `mapState({ rows: 'books' })`, whose texts name values of a store. */
const MAPPED = '%mapped'
const BUILT_INS = [Array.prototype, String.prototype, Promise.prototype]

/** What encloses the code that is being read. */
export interface ReaderState {
  guards: Piece[]
  /** The keys of the guards, with the branch that is taken at each. */
  condition: string
  /** For each variable in scope, its name in a `Path`: `rows` may be `total#rows`. */
  locals: Map<string, string>
  /** Goes before the names of the variables declared here, such as `total#`. Empty at the top level. */
  prefix: string
  owner?: Range
  /** Where a `return` puts its value. */
  result?: Path | undefined
}

/** Cuts scripts, and the expressions of a template, into pieces. */
export function createPieceReader(parts: NamedRange[]) {
  const pieces: Piece[] = []

  /**
   * Adds a piece. `describe` records its reads and flows, and returns its code in a canonical form. The key has three
   * lines: the name of the enclosing part, the conditions under which the piece runs, and that code.
   */
  function add(range: Range | Node, at: ReaderState, describe: (piece: Piece) => string): Piece {
    const [start, end, { guards, owner }] = [range.start!, range.end!, at]
    const part = functionAt(parts, start)
    const piece: Piece = { start, end, key: '', fields: '', part, owner, guards, reads: [], flows: [] }
    pieces.push(piece)
    piece.key = `${part?.name ?? ''}\n${at.condition}\n${describe(piece)}`
    return piece
  }

  function statement(node: Node | null | undefined, at: ReaderState): void {
    if (!node || TYPES.test(node.type)) return
    switch (node.type) {
      case 'Program':
      case 'BlockStatement':
        return node.body.forEach((each) => statement(each, at))
      case 'IfStatement': {
        const test = Object.assign(value(node.test, at), { isTest: true })
        statement(node.consequent, under(at, test))
        return statement(node.alternate, under(at, test, 'else'))
      }
      case 'SwitchStatement': {
        const subject = Object.assign(value(node.discriminant, at), { isTest: true })
        for (const { test, consequent } of node.cases) {
          const inCase = under(at, subject, test ? read(test, subject, at) : 'default')
          for (const each of consequent) statement(each, inCase)
        }
        return
      }
      case 'TryStatement':
        statement(node.block, node.handler ? { ...at, condition: `${at.condition} try` } : at)
        statement(node.handler?.body, { ...at, condition: `${at.condition} catch` })
        return statement(node.finalizer, at)
      case 'ForOfStatement':
      case 'ForInStatement': {
        const item = node.left.type === 'VariableDeclaration' ? node.left.declarations[0]!.id : node.left
        const loop = value(node.right, at)
        declare(item, [...loop.reads], loop, at)
        return statement(node.body, under(at, loop, node.type))
      }
      case 'ForStatement':
      case 'WhileStatement':
      case 'DoWhileStatement': {
        const head = childrenOf(node).filter((child) => child !== node.body)
        const range = { start: node.start!, end: head.at(-1)?.end ?? node.start! }
        const loop = add(range, at, (piece) => head.map((each) => read(each, piece, at)).join())
        return statement(node.body, under(at, loop))
      }
      case 'ExportNamedDeclaration':
        return statement(node.declaration, at)
      case 'VariableDeclaration':
        return node.declarations.forEach((each) => value(each, at))
      case 'ImportDeclaration':
        for (const specifier of node.specifiers) {
          const name = specifier.type === 'ImportSpecifier' ? keyOf(specifier.imported, false)! : ''
          const flows = [{ to: [specifier.local.name], from: [name ? [name] : []] }]
          const piece = add(specifier, at, () => `import ${name} as ${specifier.local.name}`)
          Object.assign(piece, { module: node.source.value, flows })
        }
        return
      case 'ReturnStatement':
      case 'ExportDefaultDeclaration':
        value(node, at, at.result ?? []).isExit = EXIT.test(node.type)
        return
      default: {
        const piece = Object.assign(value(node, at), { isExit: EXIT.test(node.type) })
        const call = node.type === 'ExpressionStatement' && isCall(node.expression) ? node.expression : undefined
        const callee = call && !call.arguments.some(isFunction) ? pathOf(call.callee) : undefined
        if (callee && callee[0] !== 'console') piece.effect ??= callee.join('.')
      }
    }
  }

  /** Makes a piece of a node, whose value goes to `to`. */
  function value(node: Node, at: ReaderState, to?: Path): Piece {
    return add(node, at, (piece) => (to ? assign(to, node, piece, at) : read(node, piece, at)))
  }

  function assign(to: Path, node: Node, piece: Piece, at: ReaderState, isAssignment = false): string {
    const known = piece.reads.length
    const text = read(node, piece, at, to)
    piece.flows.push({ to, from: piece.reads.slice(known), isAssignment })
    return text
  }

  function declare(pattern: Node, from: Path[], piece: Piece, at: ReaderState): void {
    for (const { name, keys } of variablesIn(pattern)) {
      at.locals.set(name, HOLDER.test(name) ? name : at.prefix + name)
      piece.flows.push({ to: [at.locals.get(name)!], from: from.map((path) => [...path, ...keys]) })
    }
  }

  /** Records in `piece` what a node reads and sets, and returns the node in canonical form. Its value flows to `to`. */
  function read(given: Node, piece: Piece, at: ReaderState, to?: Path): string {
    const node = withoutTypes(given)
    if (TYPES.test(node.type)) return ''
    const path = resolve(node, at)
    if (path) {
      piece.reads.push(path)
      for (const index of indexesIn(node)) read(index, piece, at)
      return spell(node)
    }
    if (isFunction(node)) return readFunction(node, piece, at, to)
    if (isCall(node)) return readCall(node, piece, at, to)
    // A filter of Vue 2, as in `total | price`, is a call.
    if (node.type === 'BinaryExpression' && node.operator === '|' && node.right.type === 'Identifier') {
      const input = resolve(node.left, at)
      if (input) piece.flows.push({ to: [`${node.right.name}(0)`], from: [input] })
    }
    if (node.type === 'AwaitExpression') piece.effect = 'await'
    if (node.type === 'VariableDeclarator') {
      const known = piece.reads.length
      const own = node.id.type === 'Identifier' ? [(HOLDER.test(node.id.name) ? '' : at.prefix) + node.id.name] : []
      const text = node.init ? read(node.init, piece, at, own) : ''
      const from = piece.reads.slice(known)
      if (node.id.type !== 'ObjectPattern') declare(node.id, from, piece, at)
      // Each destructured variable is a piece, so that one more of them is no change to the others.
      else
        for (const field of node.id.properties)
          add(field, at, (each) => {
            each.reads = from
            each.source = { start: node.id.end!, end: node.end! }
            declare({ ...node.id, properties: [field] } as Node, from, each, at)
            return `${spell(field)}=${text}`
          })
      return `${node.id.type === 'ObjectPattern' ? '{}' : spell(node.id)}=${text}`
    }
    const changed = node.type === 'AssignmentExpression' ? node.left : isChange(node) ? node.argument : undefined
    const target = changed && resolve(changed, at)
    if (target && node.type === 'AssignmentExpression')
      return `${spell(node.left)}${node.operator}${assign(target, node.right, piece, at, true)}`
    if (target) piece.flows.push({ to: target, from: [], isAssignment: true })

    const known = piece.reads.length
    const isField = (child: Node) => /^(?:Object|Class)(?:Property|Method)$/.test(child.type)
    const children = childrenOf(node).filter((child) => !('property' in node && child === node.property))
    for (const field of children.filter(isField)) piece.fields += readField(field, at, to)
    const texts = children.filter((child) => !isField(child)).map((child) => read(child, piece, at, to))
    // In `(await load()).rows`, the key goes on from what the call gives.
    const key =
      node.type === 'MemberExpression' && node.object.type === 'AwaitExpression' && keyOf(node.property, node.computed)
    if (key && piece.reads[known]) piece.reads[known] = [...piece.reads[known], key]
    return `${labelOf(node)}(${texts.filter(Boolean)})${'property' in node ? spell(node.property) : ''}`
  }

  function readField(node: Node, at: ReaderState, base: Path = ['?']): string {
    const { key, computed, value: given } = node as Node & { key: Node; computed?: boolean; value?: Node | null }
    const content = given ?? (isFunction(node) ? node : key)
    const name = keyOf(key, computed) ?? pathOf(key)?.at(-1) ?? '?'
    const holder = base.slice(base.findLastIndex((each) => SECTION.test(each)) + 1)
    // A getter or a default gives the value of what holds it, and `data()` gives a component's state.
    const to = /^(?:get|default)$/.test(name)
      ? holder
      : [...holder, name === 'data' && isFunction(content) ? 'state' : name]
    const field = add(node, at, (piece) => `${holder} ${name}:${assign(to, content, piece, at)}`)
    const mapped = base.at(-1) === MAPPED && stringOf(content)
    if (mapped) field.flows.push({ to, from: [mapped.split('/')] })
    return field.key + field.fields
  }

  function readCall(node: CallExpression | OptionalCallExpression, piece: Piece, at: ReaderState, to?: Path): string {
    if (node.callee.type === 'Import') piece.module = stringOf(node.arguments[0])
    const known = piece.reads.length
    const callee = resolve(node.callee, at)
    const method = callee?.at(-1)?.replace(/^[^]*#/, '') ?? ''
    const isMethod = !!callee && callee.length > 1
    const isBuiltIn = isMethod && BUILT_INS.some((kind) => method in kind)
    const name = callee ? spell(node.callee) : read(node.callee, piece, at, to)
    if (callee) piece.reads.push(isBuiltIn ? callee.slice(0, -1) : callee)

    const [first] = node.arguments
    const isSetter = first && SETTER.test(callee?.join('.') ?? '')
    const changed = isSetter ? resolve(first, at) : isMethod && MUTATOR.test(method) ? callee.slice(0, -1) : undefined
    if (changed) piece.flows.push({ to: changed, from: [], isAssignment: true })
    // Vuex calls the function that the first argument names.
    const isVuex = first && /^(?:commit|dispatch)$/.test(method)
    const called = (isVuex && (stringOf(first)?.split('/') ?? pathOf(first))?.at(-1)) || method

    const base = /^(?:defineProps|withDefaults)$/.test(method)
      ? ['props']
      : /^map(?:State|WritableState|Getters)$/.test(method)
        ? [MAPPED]
        : (changed ?? to)
    const texts = node.arguments.map((argument, index) => {
      if (isFunction(argument)) return readFunction(argument, piece, at, to, piece.reads.slice(known))
      const before = piece.reads.length
      const text = read(argument, piece, at, base ?? [`${called}(${index})`])
      piece.flows.push({
        to: changed ?? [`${called}(${index})`],
        from: piece.reads.slice(before),
        isAssignment: !!changed,
      })
      return text
    })
    return `${name}${labelOf(node)}(${texts})`
  }

  /** A callback is `given` what the call that takes it has read so far, such as the list before `.map`. */
  function readFunction(node: FunctionNode, piece: Piece, outer: ReaderState, to?: Path, given?: Path[]): string {
    const result = node.type === 'FunctionDeclaration' && node.id ? [node.id.name] : (to ?? ['?'])
    const name = result.at(-1)?.replace(/.*#/, '') ?? ''
    const prefix = `${functionAt(parts, node.start!)?.name ?? ''}#`
    const at = {
      ...outer,
      locals: new Map(outer.locals),
      prefix,
      owner: { start: node.start!, end: node.end! },
      result,
    }
    node.params.forEach((each, index) => declare(each, [...(given ?? []), [`${name}(${index})`]], piece, at))
    // What a composable or a store declares outlives the call.
    if (/^(?:setup|use[A-Z]\w*)$/.test(name) && !outer.prefix) at.prefix = ''
    if (node.body.type === 'BlockStatement') statement(node.body, at)
    else value(node.body, at, result)
    return `${name}(${node.params.map(spell)})=>`
  }

  return { pieces, add, statement, read, assign, declare }
}

/**
 * The state inside a branch of `guard`. It appends `branch[code]` to the condition, where `code` is the last line of
 * the guard's key.
 */
export function under(at: ReaderState, guard: Piece, branch = ''): ReaderState {
  const own = guard.key.slice(guard.key.lastIndexOf('\n') + 1)
  return { ...at, guards: [...at.guards, guard], condition: `${at.condition} ${branch}[${own}]` }
}

function resolve(node: Node, { locals }: ReaderState): Path | undefined {
  const [root, ...keys] = pathOf(node) ?? []
  return root === undefined ? undefined : [locals.get(root) ?? root, ...keys]
}

/** A node in canonical form, `Type[label](children)`, which leaves out layout, comments and types. Records nothing. */
function spell(given: Node): string {
  const node = withoutTypes(given)
  return TYPES.test(node.type) ? '' : `${labelOf(node)}(${childrenOf(node).map(spell).filter(Boolean)})`
}

function labelOf(node: Node): string {
  const { name, value, operator, pattern, optional, computed } = node as unknown as Record<string, unknown>
  const isPlain = (each: unknown): boolean => typeof each !== 'object' || node.type === 'TemplateElement'
  const flags = node.type === 'Identifier' ? [] : [optional || undefined, computed || undefined]
  return node.type + JSON.stringify([name, value, operator, pattern, ...flags].filter(isPlain))
}

function isCall(node: Node): node is CallExpression | OptionalCallExpression {
  return node.type === 'CallExpression' || node.type === 'OptionalCallExpression'
}

function isChange(node: Node): node is Node & { argument: Node } {
  return node.type === 'UpdateExpression' || (node.type === 'UnaryExpression' && node.operator === 'delete')
}
