import type { Node } from '@babel/types'
import {
  NodeTypes,
  type DirectiveNode,
  type ElementNode,
  type SourceLocation,
  type TemplateChildNode,
} from '@vue/compiler-dom'
import { childrenOf, parseCode } from '../syntax.ts'
import { branchLabels } from './conditions.ts'
import {
  addSite,
  ANY_DIRECTIVE,
  inSlot,
  isConstant,
  mentionCollector,
  plainName,
  SITE,
  slotOutlet,
  TOP,
  within,
  type Mention,
  type Setting,
  type Site,
} from './mentions.ts'

/** Templates reach these without going through the component. */
const GLOBALS =
  'undefined NaN Infinity isFinite isNaN parseFloat parseInt decodeURI decodeURIComponent encodeURI encodeURIComponent Math Number Date Array Object Boolean String RegExp Map Set JSON Intl BigInt require arguments $event'
const STRUCTURAL = new Set(['for', 'if', 'else-if', 'else', 'slot'])
const ENTITIES: Record<string, string> = { '&amp;&amp;': '&&', '&amp;': '&', '&lt;': '<', '&gt;': '>', '&quot;': '"' }

/** Where a binding or an interpolation lies in the file. */
export interface Expression {
  start: number
  end: number
  role?: 'parameters' | 'listener' | 'model'
}

export interface Template {
  /** In the order in which a render function has them. */
  mentions: Mention[]
  expressions: Expression[]
}

/** Lists the names that a `<template>` uses, but for its own variables and those in `setupVariables`. */
export function readTemplate(root: ElementNode, setupVariables: string[]): Template {
  const template: Template = { mentions: [], expressions: [] }

  /** Without `site`, only the expression's names are recorded. */
  function addExpression(
    place: SourceLocation,
    setting: Setting,
    aliases: string[],
    site?: Site,
    role?: Expression['role'],
  ): Node | undefined {
    const [start, end] = [place.start.offset, place.end.offset]
    template.expressions.push({ start, end, role })
    const node = parseExpression(place.source, { start, end, role })
    const variables = new Set([...aliases, ...(node ? parametersIn(node) : [])])
    const visit = () => mentionCollector(template.mentions, (name) => variables.has(name))(node, setting)
    if (!site || (site === SITE.binding && node && isConstant(node))) visit()
    else addSite(template.mentions, site, { offset: start, argument: start, end }, setting, visit)
    return node
  }

  function addChildren(children: TemplateChildNode[], setting: Setting, aliases: string[]): void {
    let failedTests: string[] = []
    for (const child of children) {
      if (child.type === NodeTypes.ELEMENT) failedTests = addElement(child, setting, aliases, failedTests)
      if (child.type !== NodeTypes.INTERPOLATION) continue
      addExpression(child.content.loc, setting, aliases, SITE.text)
    }
  }

  /** Gives the conditions under which a `v-else` after it is reached. */
  function addElement(element: ElementNode, outer: Setting, outerAliases: string[], failedTests: string[]): string[] {
    const directives = element.props.filter((prop) => prop.type === NodeTypes.DIRECTIVE)
    const directive = (name: string) => directives.find((candidate) => candidate.name === name)
    const earlierTests = directive('else') || directive('else-if') ? failedTests : []
    let setting = within(outer, ...earlierTests)
    let aliases = outerAliases
    let tests: string[] = []

    const slot = directive('slot')
    const slotScope = slot?.exp?.loc ?? scopeAttribute(element)
    const slotAliases = namesIn(slotScope?.source ?? '')

    const loop = directive('for')
    const list = loop?.forParseResult?.source.loc
    if (list) {
      addExpression(list, setting, aliases, SITE.loop)
      aliases = [...aliases, ...namesIn(loop.exp!.loc.source.slice(0, list.start.offset - loop.exp!.loc.start.offset))]
      const item = loop.forParseResult?.value
      if (item) addExpression(item.loc, setting, aliases, undefined, 'parameters')
    }

    // The props of a `v-slot` reach only the children, and those of a `slot-scope` its own element too.
    const enterSlot = () => {
      aliases = [...aliases, ...slotAliases]
      setting = inSlot(setting, argumentOf(slot) || attribute(element, 'slot') || 'default', slotScope !== undefined)
      if (slotScope) addExpression(slotScope, setting, aliases, undefined, 'parameters')
    }
    if (slotScope && !slot) enterSlot()

    const condition = (directive('if') ?? directive('else-if'))?.exp
    const test = condition && addExpression(condition.loc, setting, aliases, SITE.test)
    if (test) {
      const [whenTrue, whenFalse] = branchLabels(test, (name) => aliases.includes(name))
      setting = within(setting, whenTrue)
      tests = [...earlierTests, whenFalse]
    }

    if (element.tag === 'slot') {
      const { offset } = element.loc.start
      const isDynamic = directives.some((binding) => argumentOf(binding) === 'name')
      template.mentions.push(
        slotOutlet(isDynamic ? undefined : (attribute(element, 'name') ?? 'default'), offset, offset, setting),
      )
    } else if (element.tag !== 'template') setting = { ...setting, ...describeElement(element) }
    for (const binding of directives) {
      if (binding.arg?.type === NodeTypes.SIMPLE_EXPRESSION && !binding.arg.isStatic)
        addExpression(binding.arg.loc, setting, aliases)
      if (STRUCTURAL.has(binding.name) || !binding.exp) continue
      const role = binding.name === 'on' && binding.arg ? 'listener' : binding.name === 'model' ? 'model' : undefined
      addExpression(binding.exp.loc, { ...setting, bindings: bindingNames(binding) }, aliases, SITE.binding, role)
    }
    if (slot) enterSlot()
    addChildren(element.children, setting, aliases)
    return tests
  }

  addChildren(root.children, TOP, [...GLOBALS.split(' '), ...setupVariables])
  return template
}

function describeElement(element: ElementNode): Pick<Setting, 'element' | 'tag' | 'staticClass'> {
  const staticClass = attribute(element, 'class')?.trim().replace(/\s+/g, ' ') ?? ''
  return { element: element.loc.start.offset, tag: element.tag, staticClass }
}

function bindingNames(directive: DirectiveNode): string[] {
  const argument = plainName(argumentOf(directive))
  const model = argument || 'modelvalue'
  if (directive.name === 'model')
    return argument
      ? [model, `@update:${model}`]
      : ['model', 'value', 'checked', '@input', '@change', model, `@update:${model}`, ANY_DIRECTIVE]
  if (directive.name === 'bind') return [argument, `@update:${argument}`]
  if (directive.name === 'on') return [`@${argument}`]
  const property = { text: 'textcontent', html: 'innerhtml' }[directive.name]
  return property ? [property] : [plainName(directive.name), ANY_DIRECTIVE]
}

/** The pattern in Vue 2's older attributes for a slot's props, without its quotes. */
function scopeAttribute({ props, tag }: ElementNode): SourceLocation | undefined {
  const names = tag === 'template' ? ['slot-scope', 'scope'] : ['slot-scope']
  const value = props
    .filter((prop) => prop.type === NodeTypes.ATTRIBUTE)
    .find(({ name }) => names.includes(name))?.value
  if (!value) return
  const { source, start, end } = value.loc
  if (!/^["']/.test(source)) return value.loc
  return {
    source: source.slice(1, -1),
    start: { ...start, offset: start.offset + 1 },
    end: { ...end, offset: end.offset - 1 },
  }
}

function argumentOf(directive: DirectiveNode | undefined): string {
  return directive?.arg?.type === NodeTypes.SIMPLE_EXPRESSION ? directive.arg.content : ''
}

function attribute({ props }: ElementNode, name: string): string | undefined {
  return props.filter((prop) => prop.type === NodeTypes.ATTRIBUTE).find((prop) => prop.name === name)?.value?.content
}

/** A filter reads as a bitwise or, and a handler may be several statements. */
export function parseExpression(source: string, { start, role }: Expression): Node | undefined {
  const tail = role === 'parameters' ? '=>0' : ''
  const code = source.replace(/&amp;&amp;|&(?:amp|lt|gt|quot);/g, (entity) => ENTITIES[entity]!.padEnd(entity.length))
  const [statement] = parseCode(`(${code}\n)${tail}`, start - 1, ['typescript'])?.body ?? []
  return statement?.type === 'ExpressionStatement' ? statement.expression : parseCode(code, start, ['typescript'])
}

function namesIn(pattern: string): string[] {
  return pattern.match(/[\w$]+(?![\w$]|\s*:)/g) ?? []
}

function parametersIn(node: Node, isParameter = false): string[] {
  if (node.type === 'Identifier') return isParameter ? [node.name] : []
  const parameters: Node[] = 'params' in node ? node.params : []
  return childrenOf(node).flatMap((child) => parametersIn(child, isParameter || parameters.includes(child)))
}
