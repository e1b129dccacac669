import { styled, type Colour } from './styles.ts'

/** HTML that is safe as it stands. Only `element` makes it, so any plain string is text, and is escaped. */
export interface Markup {
  readonly html: string
}

type Child = Markup | string | false | null | undefined | Child[]

export interface Look {
  css?: string
  colours?: Colour[]
  attributes?: Record<string, string>
}

export function element(tag: string, { css = '', colours = [], attributes = {} }: Look, ...children: Child[]): Markup {
  const named = Object.entries(attributes).map(
    ([name, value]) => ` ${name}="${escape(value).replaceAll('"', '&quot;')}"`,
  )
  const look = css || colours.length > 0 ? ` ${styled(css, ...colours)}` : ''
  return { html: `<${tag}${named.join('')}${look}>${toHtml(children)}</${tag}>` }
}

export function link(url: string, look: Look, ...children: Child[]): Markup {
  return element('a', { ...look, attributes: { href: url, target: '_blank', rel: 'noreferrer' } }, children)
}

/** A table for layout, which is the one layout that every mail program has. */
export function table({ css, colours }: Look, rows: Markup[][]): Markup {
  const layout = { role: 'presentation', width: '100%', cellpadding: '0', cellspacing: '0' }
  return element(
    'table',
    { css, colours, attributes: layout },
    rows.map((cells) => element('tr', { attributes: { valign: 'baseline' } }, cells)),
  )
}

/** Slack and Telegram use this too, and they know only these three entities. */
export function escape(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')
}

function toHtml(child: Child): string {
  if (Array.isArray(child)) return child.map(toHtml).join('')
  return typeof child === 'string' ? escape(child) : child ? child.html : ''
}
