<script setup lang="ts">
import { cart, type Product } from '../store.ts'

defineProps<{ product: Product }>()
</script>

<template>
  <article class="card">
    <div class="bag" :style="{ background: product.colour }">
      <span>{{ product.origin }}</span>
    </div>
    <h2>{{ product.name }}</h2>
    <p class="soft">{{ product.notes }}</p>
    <button @click="cart.push(product)">Add for €{{ product.price }}</button>
  </article>
</template>
