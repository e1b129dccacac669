<template>
  <main>
    <h1>Your cart</h1>
    <section class="card">
      <div v-for="(item, index) in items" :key="index" class="row">
        <span>{{ item.name }}</span>
        <span>{{ item.price | euros }}</span>
      </div>
      <div class="row">
        <input v-model="code" aria-label="Coupon code" />
        <button id="apply-coupon" class="bug" @click="applyCoupon">Apply coupon</button>
      </div>
      <div class="row">
        <h2>Total {{ total | euros }}</h2>
        <button id="pay" class="bug" @click="pay">Pay now</button>
      </div>
    </section>
  </main>
</template>

<script>
import axios from 'axios'
import { store } from '../store'

const COUPONS = [{ code: 'WELCOME', percent: 10 }]

export default {
  name: 'Cart',
  filters: { euros: (amount) => `€${amount.toFixed(2)}` },
  data: () => ({ code: 'SUMMER', discount: 0 }),
  computed: {
    items: () => store.cart,
    total() {
      return this.items.reduce((sum, item) => sum + item.price, 0) * (1 - this.discount)
    },
  },
  methods: {
    applyCoupon() {
      const coupon = COUPONS.find((known) => known.code === this.code)
      this.discount = coupon.percent / 100
    },
    async pay() {
      await axios.post(`/api/checkout/${store.customer.country}`)
      store.cart = []
    },
  },
}
</script>
