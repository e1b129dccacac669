import { expect, test } from 'vitest'
import { compareApp, sfc } from './support.ts'

const NAME = '{{ ①leadAuthor.name }}'
const IMPORT = `import AuthorLine from './AuthorLine.vue'`
const PARENT = sfc(IMPORT, '<h1>Post</h1>\n<AuthorLine class="wide" :writer="post.author" @pick="pick" />')
const CHILD = sfc(`defineProps(['leadAuthor'])`, NAME)

function mismatchOf(child: string, parent = PARENT, component = {}, others = {}) {
  const app = { 'src/AuthorLine.vue': child, 'src/Post.vue': parent, ...others }
  const scene = { expression: 'leadAuthor', component: { ancestors: ['Post'], props: {}, ...component }, before: [] }
  return compareApp(app, scene).propMismatch
}

test.each([
  ['a list', CHILD],
  ['an object', sfc(`const props = defineProps({ 'lead-author': Object })`, '{{ ①props.leadAuthor.name }}')],
  ['a type', sfc('const { leadAuthor } = defineProps<{ leadAuthor: User }>()', NAME, ' setup lang="ts"')],
  [
    'an interface',
    sfc('interface Props { leadAuthor: User }\nwithDefaults(defineProps<Props>(), {})', NAME, ' setup lang="ts"'),
  ],
  [
    'a type in another file',
    sfc(`import type { Props } from './types'\ndefineProps<Props>()`, NAME, ' setup lang="ts"'),
  ],
  [
    'the options',
    sfc(
      'export default { props: { leadAuthor: Object }, computed: { name() { return this.①leadAuthor.name } } }',
      '',
      '',
    ),
  ],
  ['defineComponent', sfc(`export default defineComponent({ props: ['leadAuthor'] })`, NAME, ' lang="ts"')],
])('a prop that is declared in %s is missed, with no earlier release', (_name, child) => {
  expect(mismatchOf(child)).toEqual({
    file: 'src/AuthorLine.vue',
    missing: ['leadAuthor'],
    undeclared: ['writer'],
    parent: {
      file: 'src/Post.vue',
      line: 7,
      lines: ['<AuthorLine class="wide" :writer="post.author" @pick="pick" />'],
    },
  })
})

test.each([
  ['in kebab case', sfc(IMPORT, '<author-line :main-writer="a" />')],
  ['with no import', sfc('', '<AuthorLine v-bind:main-writer="a" />')],
  [
    'under another name',
    sfc(`${IMPORT}\nexport default { components: { Byline: AuthorLine } }`, '<byline :mainWriter="a" />', ''),
  ],
  [
    'that is loaded late',
    sfc(`const Byline = defineAsyncComponent(() => import('@/AuthorLine.vue'))`, '<Byline\n:mainWriter="a" />'),
  ],
  ['beside a right one', sfc(IMPORT, '<AuthorLine :lead-author="a" />\n<AuthorLine :main-writer="a" />')],
])('the tag is found %s', (_name, parent) => {
  expect(mismatchOf(CHILD, parent)).toMatchObject({ missing: ['leadAuthor'], undeclared: ['mainWriter'] })
})

test('a prop is followed into the function that fails', () => {
  const child = sfc(`defineProps(['leadAuthor'])\nconst nameOf = (user) => ①user.name`, '{{ ②nameOf(leadAuthor) }}')
  const { propMismatch } = compareApp({ 'src/AuthorLine.vue': child, 'src/Post.vue': PARENT }, { expression: 'user' })
  expect(propMismatch).toMatchObject({ missing: ['leadAuthor'], undeclared: ['writer'] })
})

test('a prop that was renamed only where it is declared is undeclared', () => {
  const parent = sfc(IMPORT, '<AuthorLine :lead-author="a" />')
  expect(mismatchOf(sfc(`defineProps(['writer'])`, NAME), parent)).toMatchObject({
    missing: ['writer'],
    undeclared: ['leadAuthor'],
  })
})

test('of two parents, the one that the component was in is shown', () => {
  const others = { 'src/Archive.vue': PARENT }
  expect(mismatchOf(CHILD, PARENT, { ancestors: ['Archive', 'Post'] }, others).parent.file).toBe('src/Archive.vue')
})

test.each([
  ['passes the prop', '<AuthorLine :lead-author="a" :other="b" />'],
  ['passes a whole object', '<AuthorLine v-bind="all" :writer="a" />'],
  ['may have meant to leave it out', '<AuthorLine /><AuthorLine :lead-author="a" />'],
])('nothing is said of a parent that %s', (_name, template) => {
  expect(mismatchOf(CHILD, sfc(IMPORT, template))).toBeNull()
})

test('nothing is said of a namesake, or of a value that is no prop', () => {
  const others = { 'src/old/AuthorLine.vue': sfc(`defineProps(['writer'])`, '') }
  expect(mismatchOf(CHILD, PARENT.replace('./', './old/'), {}, others)).toBeNull()
  expect(mismatchOf(sfc('const leadAuthor = ref()', NAME))).toBeNull()
})

test.each([
  [
    'the component',
    `defineProps(['«writer|leadAuthor»'])`,
    '{{ ①«writer|leadAuthor».name }}',
    ':writer',
    'src/AuthorLine.vue',
  ],
  ['the parent', `defineProps(['leadAuthor'])`, NAME, ':«lead-author|writer»', 'src/Post.vue'],
])('a prop that was renamed in %s shows that change', (_name, script, template, attribute, file) => {
  const app = {
    'src/AuthorLine.vue': sfc(script, template),
    'src/Post.vue': sfc(IMPORT, `<AuthorLine ${attribute}="a" />`),
  }
  const { difference } = compareApp(app, { expression: 'leadAuthor' })
  expect(difference).toMatchObject({ file, diff: expect.stringContaining('writer') })
})
