import Vue from 'vue'

const TOAST_MS = 5000

export const store = Vue.observable({
  customer: { id: 7, name: 'Demo customer', country: 'NO', membership: null },
  cart: [{ name: 'House Blend', price: 10 }],
  toast: '',
})

let toastTimer

export function showToast(text) {
  store.toast = text
  clearTimeout(toastTimer)
  toastTimer = setTimeout(() => (store.toast = ''), TOAST_MS)
}
