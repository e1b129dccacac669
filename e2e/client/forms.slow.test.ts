import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { useStage } from './support/stage.ts'

const stage = useStage({ mails: true })

async function openWith(library, makeRoot) {
  const opened = await stage.open(library)
  await opened.run(`{
    const { vue, mount } = createApp((${makeRoot})())
    vue.use(window.ELEMENT ?? ElementPlus).use(start({ captures: { route: false }, maxFaultsPerMinute: 1000 }))
    mount()
  }`)
  return opened
}

// This comes first, before the other tests have used up the hour's mails.
test('a broken beforeSend is mailed, with nothing that it was meant to remove', async () => {
  const { run, report, batches } = await stage.open()
  await run(() => {
    start({ beforeSend: async ({ message }) => JSON.parse(message) })
    setTimeout(() => fail('Guest One'))
  })
  const { environment } = await report()
  const subjects = () => stage.inbox.mails.map(({ subject }) => subject).filter((text) => text.includes(environment))
  await expect.poll(subjects).toEqual([expect.stringContaining('beforeSend or ignore failed')])
  expect(JSON.stringify(batches)).not.toContain('Guest')
})

describe.each(['element-ui', 'element-plus'])('%s', (library) => {
  test('a dismissed dialog and a failed validation are noise', async () => {
    const { page, run, reports } = await openWith(library, () => ({
      data: () => ({ form: { pet: '' } }),
      methods: {
        async remove() {
          await this.$confirm('Remove?', { cancelButtonText: 'Keep' })
        },
        async save() {
          await this.$refs.form.validate()
        },
      },
      template: `<el-form ref="form" :model="form">
        <el-form-item prop="pet" required><el-input v-model="form.pet"/></el-form-item>
        <el-button @click="remove">Delete</el-button><el-button @click="save">Save</el-button>
      </el-form>`,
    }))
    await page.getByText('Save').dispatchEvent('click')
    await page.getByText('Delete').dispatchEvent('click')
    await page.getByText('Keep').dispatchEvent('click')
    await run(() => settle())
    for (const { issueId } of await reports(2)) {
      expect((await stage.receiver.get(`/api/issues/${issueId}`)).noise).toBeTruthy()
    }
  })

  test("a click is one step, with the control's label, and a table's slot is blamed on its page", async () => {
    const { page, report } = await openWith(library, () => ({
      name: 'Pets',
      data: () => ({ isFed: false, pets: [] }),
      template: `<div>
        <el-checkbox v-model="isFed">Fed today</el-checkbox>
        <el-input placeholder="Name of pet"/>
        <label for="age">Age</label><input id="age">
        <span class="details" @click="pets = [{}]"><svg><use/></svg></span>
        <el-table :data="pets"><el-table-column v-slot="{ row, $index }">{{ $index >= 0 && row.vet.town }}</el-table-column></el-table>
      </div>`,
    }))
    for (const selector of ['.el-checkbox__inner', '.el-input__inner', '[for=age]', '#age', 'use']) {
      await page.dispatchEvent(selector, 'click')
    }
    const { breadcrumbs, component } = await report()
    expect(breadcrumbs.map(({ data }) => data.text ?? data.classes[0])).toEqual([
      'Fed today',
      'Name of pet',
      'Age',
      'Age',
      'details',
    ])
    expect(component.name).toBe('Pets')
  })
})

test('typed text is in no request, mail or row, whatever the app does with it', async () => {
  const { page, run, batches, issues } = await openWith('element-plus', () => ({
    data: () => ({ form: { password: '', email: '', note: '' } }),
    components: { Preview: { props: ['model'], template: '<b @click="model.x.y">{{ model.note }}</b>' } },
    mounted() {
      const { form } = this
      const post = () => fetch('/refuse', { method: 'POST', body: JSON.stringify(form) })
      window.leaks = [
        () => this.$refs.form.validate(),
        () => Promise.reject({ values: { ...form } }),
        () => Promise.reject(form.note),
        () => Promise.reject(Object.assign(new Error('Refused', { cause: { ...form } }), form)),
        () => fail(`No account for ${form.email}`),
        () => fail(JSON.stringify(form)),
        async () => Promise.reject(await (await post()).json()),
        async () => (await load('ofetch')).ofetch('/refuse', { method: 'POST', body: form }),
        () => axios.post('/refuse', form),
        () => axios.post('/refuse', form).catch(({ response }) => console.error('Not saved', response, response.data)),
        () => axios.get('/status/500', { params: form }),
        () => fetch(`/status/500/${encodeURIComponent(form.email)}?${new URLSearchParams(form)}`),
        () => console.error('Not valid', form, form.password),
        () => document.querySelectorAll('b, input, textarea, form').forEach((element) => element.click()),
      ]
    },
    template: `<el-form ref="form" :model="form" :rules="{ password: { min: 99 }, email: { type: 'email' }, note: { min: 99 } }">
      <el-form-item prop="password"><el-input id="password" v-model="form.password" type="password"/></el-form-item>
      <el-form-item prop="email"><el-input id="email" v-model="form.email"/></el-form-item>
      <el-form-item prop="note"><el-input id="note" v-model="form.note" type="textarea"/></el-form-item>
      <Preview :model="form"/>
    </el-form>`,
  }))
  await run(() => loadScript('/script/axios-1?index=0'))

  const marked = fc.tuple(fc.string(), fc.string({ unit: 'grapheme' })).map(([start, end]) => `${start}Typ3dMark${end}`)
  const property = fc.asyncProperty(fc.record({ password: marked, email: marked, note: marked }), async (form) => {
    for (const [id, text] of Object.entries(form)) await page.fill(`#${id}`, text)
    const before = batches.flat().length
    await run(async () => {
      for (const leak of leaks) {
        const done = Promise.resolve().then(leak)
        await new Promise((resolve) => done.finally(resolve))
        await settle()
      }
      await witness.flush()
    })
    await expect.poll(() => batches.flat().length - before).toBeGreaterThanOrEqual(12)
    expect(JSON.stringify(batches).match(/.{0,80}Typ3dMark.{0,30}/g)).toBeNull()
  })
  await fc.assert(property, { seed: 1, numRuns: 8, endOnFailure: true })

  expect((await issues()).length).toBeGreaterThan(5)
  await stage.inbox.next()
  const { dataDir } = stage.receiver
  const files = readdirSync(dataDir).filter((name) => name.startsWith('witness.sqlite'))
  const stored = files.map((name) => readFileSync(join(dataDir, name), 'latin1')).join()
  expect(stored).toContain('No account for [masked]')
  expect(stored + JSON.stringify(stage.inbox.mails)).not.toMatch(/Typ3dMark|ann@example/)
})

test('what the app chose to send is whole after the user typed the same', async () => {
  const { page, run, report } = await stage.open()
  await run(() => void (start(), (document.body.innerHTML = '<input id="email"><input id="search">')))
  await page.fill('#email', 'ann@example.org')
  await page.fill('#search', 'warning')
  await run(() => {
    witness.setUser({ email: 'ann@example.org' })
    const options = { level: 'warning', fingerprint: ['no-warning'], data: { search: 'warning' } }
    witness.captureError(new Error('No warnings were shown'), options)
  })
  expect(await report()).toMatchObject({
    level: 'warning',
    message: 'No warnings were shown',
    fingerprint: ['no-warning'],
    user: { email: 'ann@example.org' },
    data: { search: '[masked]' },
  })
})

describe('a short typed word', () => {
  /** Types each text into a field of its own. */
  async function openAndType(texts: string[], type = 'text') {
    const opened = await stage.open()
    await opened.run(() => void start())
    await opened.page.evaluate(
      (html) => (document.body.innerHTML = html),
      `<input type="${type}">`.repeat(texts.length),
    )
    for (const [index, text] of texts.entries()) await opened.page.locator('input').nth(index).fill(text)
    return opened
  }

  test('is masked in messages and queries, in any script, case and encoding', async () => {
    const words = ['4821', 'Smith', 'refrigerator', 'Li', 'Zoë', 'кот', '张伟', 'علي', 'a&b']
    const { run, reports, batches } = await openAndType(words)
    await run(async (words) => {
      for (const word of words) await fetch(`/status/200?bad=%E0%A4&q=${encodeURIComponent(`for ${word}`)}&page=2`)
      witness.captureError(
        new TypeError(`Nothing for ${words.join(', ')}`, { cause: new Error('找不到张伟的%SMITH%') }),
      )
      witness.captureError(new Error('Smithson, котировка and 48210 remain'))
    }, words)
    const [masked, whole] = await reports(2)
    expect(masked.message).toBe(`Nothing for ${words.map(() => '[masked]').join(', ')}`)
    expect(masked.causes[0].message).toBe('找不到[masked]的%[masked]%')
    expect(masked.breadcrumbs.filter(({ type }) => type === 'request').map(({ message }) => message)).toEqual(
      words.map(() => 'GET /status/200?bad=%E0%A4&q=for [masked]&page=2 200'),
    )
    expect(whole.message).toBe('Smithson, котировка and 48210 remain')
    expect(JSON.stringify(batches)).not.toMatch(/Smith\b|refrigerator|Zoë|张伟/)
  })

  test("leaves an engine's wording whole, and its fault one issue", async () => {
    const { page, run, reports, issues } = await stage.open()
    await run(() => {
      start()
      document.body.innerHTML = '<input>'
      const order = {}
      const slips = [() => order.user.total, () => order.total(), () => [...order], () => new Date(NaN).toISOString()]
      window.slip = async () => {
        for (const slip of [...slips, () => document.body.removeChild(document.head)]) setTimeout(slip)
        await settle()
        await witness.flush()
      }
    })
    await run(() => slip())
    for (const word of 'undefined properties Cannot total function iterable time child TypeError'.split(' ')) {
      await page.fill('input', word)
      await page.press('input', 'Enter')
    }
    await run(() => slip())
    const texts = (await reports(10)).map(({ message, stack }) => [message, stack])
    expect(texts.slice(5)).toEqual(texts.slice(0, 5))
    expect((await issues()).map(({ count }) => count)).toEqual([2, 2, 2, 2, 2])
  })

  test('is masked where an engine quotes it', async () => {
    const { run, reports, batches } = await openAndType(['smith', '4821', 'valid'])
    await run(() => {
      const slips = [
        () => JSON.parse('smith'),
        () => window.pins[4821],
        () => BigInt('smith'),
        () => document.querySelector('smith!'),
      ]
      for (const slip of slips) setTimeout(slip)
    })
    const [json, read] = await reports(4)
    expect(json.message).toBe(`Unexpected token 's', "[masked]" is not valid JSON`)
    expect(read.message).toBe(`Cannot read properties of undefined (reading '[masked]')`)
    expect(JSON.stringify(batches)).not.toContain('smith')
  })

  test("leaves the app's paths and the names of parameters whole, and what they name masked", async () => {
    const { run, report } = await openAndType(['status', 'token', 'page', new URL(stage.site.url).port])
    await run(async () => void (await fetch('/status/500?token=abc123&page=2&q=status')))
    expect((await report()).request.url).toBe(`${stage.site.url}/status/500?token=[masked]&page=2&q=[masked]`)
  })

  test("is masked in paths once it is a route's param", async () => {
    const { page, run, report } = await stage.open('3')
    await run(() => {
      window.router = createRouter([{ path: '/:kind?/:words?', component: {} }])
      start({ router })
      document.body.innerHTML = '<input>'
    })
    await page.fill('input', 'shoes')
    await run(() => router.push('/search/shoes').then(() => void fetch('/status/500/shoes')))
    expect(await report()).toMatchObject({
      location: `${stage.site.url}/vue/3#/search/[masked]`,
      route: { pattern: '/:kind?/:words?', fullPath: '/search/[masked]' },
      request: { url: `${stage.site.url}/status/500/[masked]` },
    })
  })

  test('does not keep a rule of `ignore` from matching', async () => {
    const { run, report } = await openAndType(['quota'])
    await run(async () => {
      await witness.close()
      start({ ignore: ['Quota reached'] }).captureError(new Error('Quota reached'))
      witness.captureMessage('done')
    })
    expect((await report()).message).toBe('done')
  })

  test('stays masked after the next entry, and when it was typed in an iframe', async () => {
    const { page, run, report } = await openAndType(['smith'])
    await page.press('input', 'Enter')
    await page.fill('input', 'jones')
    await run(() => document.body.append(Object.assign(document.createElement('iframe'), { srcdoc: '<input>' })))
    await page.frameLocator('iframe').locator('input').fill('patel')
    await run(() => witness.captureMessage('Not smith, jones or patel'))
    expect((await report()).message).toBe('Not [masked], [masked] or [masked]')
  })
})
