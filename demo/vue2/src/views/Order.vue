<template>
  <main>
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
      <Receipt v-if="isReceiptShown" :order="order" />
    </section>
  </main>
</template>

<script>
import axios from 'axios'
import Receipt from '../components/Receipt.vue'

export default {
  name: 'Order',
  components: { Receipt },
  props: { id: { type: String, required: true } },
  data: () => ({ order: null, lastSeen: '', isReceiptShown: false }),
  async created() {
    this.order = (await axios.get(`/api/orders/${this.id}`)).data
  },
  methods: {
    async trackParcel() {
      const { data: scans } = await axios.get(`/api/orders/${this.id}/scans`)
      this.lastSeen = `Last seen at ${scans[0].place}`
    },
  },
}
</script>
