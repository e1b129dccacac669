<script setup lang="ts">
import axios from 'axios'
import { computed, ref } from 'vue'
import { cart, customer } from '../store.ts'

const COUPONS = [{ code: 'WELCOME', percent: 10 }]

const code = ref('SUMMER')
const discount = ref(0)
const total = computed(() => cart.reduce((sum, item) => sum + item.price, 0) * (1 - discount.value))

function applyCoupon(): void {
  const coupon = COUPONS.find((known) => known.code === code.value)!
  discount.value = coupon.percent / 100
}

async function pay(): Promise<void> {
  await axios.post(`/api/checkout/${customer.country}`)
  cart.length = 0
}
</script>

<template>
  <h1>Your cart</h1>
  <section class="card">
    <div v-for="(item, index) in cart" :key="index" class="row">
      <span>{{ item.name }}</span>
      <span>€{{ item.price.toFixed(2) }}</span>
    </div>
    <div class="row">
      <input v-model="code" aria-label="Coupon code" />
      <button id="apply-coupon" class="bug" @click="applyCoupon">Apply coupon</button>
    </div>
    <div class="row">
      <h2>Total €{{ total.toFixed(2) }}</h2>
      <button id="pay" class="bug" @click="pay">Pay now</button>
    </div>
  </section>
</template>
