<script setup lang="ts">
import { ref } from 'vue'
import { cart, type Product } from '../store.ts'

const BUDGET = 35
const SEARCH_MS = 6000

const { products } = defineProps<{ products: Product[] }>()

const isSearching = ref(false)

function fillBox(): void {
  isSearching.value = true
  setTimeout(searchForMix)
}

function searchForMix(): void {
  const deadline = Date.now() + SEARCH_MS
  while (Date.now() < deadline) {
    const box = products.filter(() => Math.random() < 0.5)
    if (box.reduce((sum, { price }) => sum + price, 0) === BUDGET) {
      cart.push(...box)
      break
    }
  }
  isSearching.value = false
}
</script>

<template>
  <section class="card row">
    <h2>{{ isSearching ? 'Picking…' : 'Can’t choose? Let us pick.' }}</h2>
    <button id="fill-box" class="bug" @click="fillBox">Fill a €{{ BUDGET }} box</button>
  </section>
</template>
