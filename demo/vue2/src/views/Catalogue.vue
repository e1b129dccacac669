<template>
  <main>
    <h1>Roasted this week</h1>
    <div class="products">
      <article v-for="product in products" :key="product.id" class="card">
        <div class="bag" :style="{ background: product.colour }">
          <span>{{ product.origin }}</span>
        </div>
        <h2>{{ product.name }}</h2>
        <p class="soft">{{ product.notes }}</p>
        <button @click="add(product)">Add for €{{ product.price }}</button>
      </article>
    </div>
  </main>
</template>

<script>
import axios from 'axios'
import { store } from '../store'

export default {
  name: 'Catalogue',
  data: () => ({ products: [] }),
  async created() {
    this.products = (await axios.get('/api/products')).data
  },
  methods: {
    add(product) {
      store.cart.push(product)
    },
  },
}
</script>
