<script setup lang="ts">
import axios from 'axios'
import { onMounted, ref } from 'vue'
import Extras from '../components/Extras.vue'
import GiftBox from '../components/GiftBox.vue'
import ProductCard from '../components/ProductCard.vue'
import type { Product } from '../store.ts'

const products = ref<Product[]>([])

onMounted(async () => {
  products.value = (await axios.get<Product[]>('/api/products')).data
})
</script>

<template>
  <h1>Roasted this week</h1>
  <div class="products">
    <ProductCard v-for="product in products" :key="product.id" :product />
  </div>
  <GiftBox v-if="products.length > 0" :products />
  <Extras />
</template>
