<script setup lang="ts">
import { useQuery } from '@tanstack/vue-query'
import { ref } from 'vue'
import { customer, type Product } from '../store.ts'
import { useWishList } from '../wish-list.ts'

const wishList = useWishList()
const isWrapped = ref(false)
const notice = ref('')

const { isError: hasNoPick, refetch: pickCoffee } = useQuery({
  queryKey: ['pick'],
  enabled: false,
  retry: false,
  async queryFn() {
    const answer: { products: Product[] } = await (await fetch('/api/products')).json()
    return (notice.value = `Try ${answer.products[0]!.name}.`)
  },
})

function toggleWrap(): void {
  isWrapped.value = !isWrapped.value
}

function checkPerks(): void {
  try {
    notice.value = customer.membership!.isActive ? 'Postage is free.' : 'No perks yet.'
  } catch (error) {
    notice.value = `Sorry: ${(error as Error).message}`
  }
}

function saveForLater(): void {
  try {
    wishList.add('House Blend')
  } catch {
    notice.value = 'That could not be saved.'
  }
}
</script>

<template>
  <section class="card">
    <div class="row">
      <button class="bug" @click="() => toggleWrap">{{ isWrapped ? 'Unwrap' : 'Gift wrap' }}</button>
      <button class="bug" @click="checkPerks">My perks</button>
      <button class="bug" @click="saveForLater">Save for later</button>
      <button class="bug" @click="pickCoffee()">Pick for me</button>
    </div>
    <p v-if="notice" class="soft">{{ notice }}</p>
    <p v-if="hasNoPick" class="soft">Nothing to suggest today.</p>
  </section>
</template>
