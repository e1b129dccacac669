import { NodeTypes, parse, type ElementNode } from '@vue/compiler-dom'
import { lazy } from '../lazy.ts'
import { readTemplate, type Template } from '../template/template.ts'
import { topLevelVariables, type Block } from './outline.ts'

/** A template's tree takes up to fifty times the memory of its text. */
const MAX_COMPONENT_LENGTH = 2_000_000

/** The blocks of a `.vue` file. */
export interface Component {
  scripts: Block[]
  templateBlock: Block | undefined
  /**
   * `undefined` unless the template is HTML in the file itself. With `isInSetup`, the template was compiled into
   * `setup`, so the script's declarations count as variables, not as properties.
   */
  template(isInSetup?: boolean): Template | undefined
}

export function readComponent(content: string): Component {
  const elements = parseBlocks(content)
  const template = elements.find(({ tag }) => tag === 'template')
  const templateBlock = template && toBlock(template, 'html')
  const scripts = elements.filter(({ tag }) => tag === 'script').map((script) => toBlock(script, 'js'))
  const apart = lazyTemplate(content, templateBlock, [])
  const inSetup = lazyTemplate(content, templateBlock, scripts)
  return { scripts, templateBlock, template: (isInSetup) => (isInSetup ? inSetup() : apart()) }
}

// Parsed anew, so that the tree is not kept for components whose template is never needed.
function lazyTemplate(content: string, block: Block | undefined, scripts: Block[]): () => Template | undefined {
  return lazy(() => {
    if (block?.lang !== 'html' || block.start === block.end) return
    const variables = scripts.flatMap((script) => topLevelVariables(content, script))
    return readTemplate(
      parseBlocks(content).find(({ tag }) => tag === 'template')!,
      variables,
    )
  })
}

export function parseBlocks(content: string): ElementNode[] {
  if (content.length > MAX_COMPONENT_LENGTH) return []
  const { children } = parse(content, { parseMode: 'sfc', onError() {}, onWarn() {} })
  return children.filter((node) => node.type === NodeTypes.ELEMENT)
}

function toBlock({ props, innerLoc, loc }: ElementNode, defaultLang: string): Block {
  const attributes = props.filter((prop) => prop.type === NodeTypes.ATTRIBUTE)
  return {
    start: (innerLoc?.start ?? loc.end).offset,
    end: (innerLoc ?? loc).end.offset,
    lang: attributes.find(({ name }) => name === 'lang')?.value?.content ?? defaultLang,
    isSetup: attributes.some(({ name }) => name === 'setup'),
  }
}
