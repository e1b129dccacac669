import { mappingOf, type Bundle, type Place } from '../bundle.ts'
import { isShiftedAt } from '../shifted/is-shifted.ts'
import type { Source } from '../source/source.ts'
import { findComponent } from './find-component.ts'
import { findRenderFunction, type RenderFunction } from './find-render-function.ts'
import { findWritten, mentionAt } from './find-written.ts'
import type { Mention } from './mentions.ts'
import { withoutRefValue, placeByText, placeInTemplate } from './place-in-template.ts'
import { readRenderFunction } from './render-function.ts'
import { readVue2Call } from './vue2-calls.ts'
import { readVue3Call } from './vue3-calls.ts'
import { isMappedTo } from './vue3.ts'

/** A render function's mappings are trusted if this share of its names map to the same name in the source. */
const MIN_TRUE_SHARE = 0.85
const MAX_NAMES_CHECKED = 60
const MAX_TOKEN_LENGTH = 20

/**
 * No map covers a template of Vue 2, or one under `<script setup>` before Vue 3.5.15, and Vue 3.0 maps its templates
 * to the wrong lines. So the render function in the built script is compared with the template itself.
 * `undefined` where the place by mapping is to stand, and `null` for a template whose file is not in the map.
 */
export function placeByPairing(
  bundle: Bundle,
  offset: number,
  byMapping: () => Place | undefined,
): Place | null | undefined {
  const { script, sources } = bundle
  const render = findRenderFunction(script, offset)
  if (!render) return
  const mapping = mappingOf(bundle, offset, render.start)
  const mapped = mapping && sources[mapping.source]
  const isNear =
    mapping !== undefined && script.lines.pointAt(offset).column - mapping.generatedColumn < MAX_TOKEN_LENGTH
  // Code that maps to a plain module is that module's own, or a helper that the minifier has inlined here.
  const isModule = mapped?.path.endsWith('.vue') === false && isNear && mapping.line > 0
  if (mapped && (render.version === 2 ? isPrecompiled(mapped) : isModule)) return

  const compiled = readRenderFunction(script, render, render.version === 2 ? readVue2Call : readVue3Call)
  const target = mentionAt(script.code(), compiled, offset)
  const names = unminifiedNames(compiled)
  const isTrusted =
    render.version === 3 &&
    mapped?.isCompiled === false &&
    !isShiftedAt(bundle, mapped, offset) &&
    (names.length > 0 ? hasTrueMappings(bundle, render, names) : !render.setup || isMappedToTemplate(bundle, offset))
  const trusted = isTrusted ? byMapping() : undefined
  if (isTrusted && !(mapped.component()?.template() && isMappedToTemplate(bundle, names[0]?.offset ?? offset))) return
  // Even a true map leaves out the compiler's own calls, or puts them on a closing tag or the file's first line.
  if (target && trusted?.point) return

  const source = isTrusted ? mapped : findComponent(bundle, render, mapped, compiled)
  if (!source) return render.version === 2 || (render.setup && !mapped) ? null : undefined
  const chain = target ? [...target.path, target.name] : []
  const template = source.component()?.template(render.setup !== undefined)
  const paired = template
    ? placeInTemplate(
        source,
        findWritten({ bundle, render, compiled, source, written: template.mentions }, offset),
        chain,
      )
    : placeByText(source, render.version === 3 ? withoutRefValue(chain) : chain)
  if (trusted && !paired.point) return
  // Stored fingerprints use the anchor from the mapping, so keep that anchor whenever the mapping has the right line.
  const fromMap = render.version === 3 && mapped === source ? byMapping() : undefined
  return fromMap?.point && fromMap.point.line === paired.point?.line && fromMap.function === paired.function
    ? { ...paired, anchor: fromMap.anchor }
    : paired
}

/** A library ships its render functions as plain scripts. */
function isPrecompiled({ isCompiled, path, content }: Source): boolean {
  return !isCompiled && !path.endsWith('.vue') && (content?.includes('._c') ?? true)
}

/** The names that the author wrote, and that are too long to be a minifier's. */
function unminifiedNames(compiled: Mention[]): Mention[] {
  return compiled.filter(({ name }) => /^[a-z_$][\w$]{2,}$/i.test(name) && name !== 'value' && name !== '$slots')
}

function hasTrueMappings(bundle: Bundle, render: RenderFunction, names: Mention[]): boolean {
  const step = Math.ceil(names.length / MAX_NAMES_CHECKED)
  const checked = names.filter((_, index) => index % step === 0)
  const trueOnes = checked.filter(({ name, offset }) => {
    const mapping = mappingOf(bundle, offset, render.start)
    const source = mapping && bundle.sources[mapping.source]
    return source && isMappedTo(source, mapping, name)
  })
  return trueOnes.length >= MIN_TRUE_SHARE * checked.length
}

function isMappedToTemplate(bundle: Bundle, offset: number): boolean {
  const mapping = mappingOf(bundle, offset, 0)
  const source = mapping && bundle.sources[mapping.source]
  const block = source?.component()?.templateBlock
  if (!block) return false
  const at = source!.lines().offsetOf(mapping!)
  return block.start <= at && at < block.end
}
