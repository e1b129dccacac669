<script setup lang="ts">
import axios from 'axios'
import { onMounted, ref } from 'vue'
import Receipt from '../components/Receipt.vue'
import type { Order, Scan } from '../store.ts'

const { id } = defineProps<{ id: string }>()

const order = ref<Order>()
const lastSeen = ref('')
const isReceiptShown = ref(false)

onMounted(async () => {
  order.value = (await axios.get<Order>(`/api/orders/${id}`)).data
})

async function trackParcel(): Promise<void> {
  const { data: scans } = await axios.get<Scan[]>(`/api/orders/${id}/scans`)
  lastSeen.value = `Last seen at ${scans[0]!.place}`
}
</script>

<template>
  <h1>Order {{ id }}</h1>
  <section v-if="order" class="card">
    <div class="row">
      <span>{{ lastSeen || order.status }}</span>
      <button id="track" :class="{ bug: order.delivery }" @click="trackParcel">Track parcel</button>
    </div>
    <div class="row">
      <h2>Total €{{ order.total }}</h2>
      <button id="receipt" :class="{ bug: !order.delivery }" @click="isReceiptShown = true">Show receipt</button>
    </div>
    <Receipt v-if="isReceiptShown" :order />
  </section>
</template>
