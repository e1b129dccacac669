<script setup lang="ts">
import axios from 'axios'
import { onMounted, ref } from 'vue'
import type { Order } from '../store.ts'

const orders = ref<Order[]>()

onMounted(async () => {
  orders.value = (await axios.get<Order[]>('/api/orders')).data
})
</script>

<template>
  <h1>Your orders</h1>
  <section class="card">
    <span v-if="!orders">Loading…</span>
    <div v-for="order in orders" :key="order.id" class="row">
      <RouterLink :to="`/orders/${order.id}`">Order {{ order.id }}</RouterLink>
      <span>{{ order.status }}</span>
    </div>
  </section>
</template>
