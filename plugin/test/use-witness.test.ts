// @vitest-environment happy-dom
import { expect, test } from 'vitest'
import { createApp } from 'vue'
import { createWitness, useWitness } from '../src/index.ts'

test("with two apps, useWitness gives a component its own app's client", () => {
  const clients = ['shop', 'chat'].map((project) => createWitness({ endpoint: '', project, enabled: false }))
  const given = []
  const apps = clients.map((witness) => createApp({ setup: () => (given.push(useWitness()), () => null) }).use(witness))
  for (const app of apps) app.mount(document.createElement('div'))
  expect(given.map((witness) => clients.indexOf(witness))).toEqual([0, 1])
  expect(useWitness()).toBe(clients[1])
})
