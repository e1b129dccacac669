import { reactive, ref } from 'vue'
import type { Product } from '../../server/src/data.ts'

export type { Order, Product, Scan } from '../../server/src/data.ts'

interface Customer {
  id: number
  name: string
  country: string
  membership?: { isActive: boolean }
}

const TOAST_MS = 5000

export const customer: Customer = { id: 7, name: 'Demo customer', country: 'NO' }
export const cart = reactive<Pick<Product, 'name' | 'price'>[]>([{ name: 'House Blend', price: 10 }])
export const toast = ref('')

let toastTimer: number | undefined

export function showToast(text: string): void {
  toast.value = text
  window.clearTimeout(toastTimer)
  toastTimer = window.setTimeout(() => (toast.value = ''), TOAST_MS)
}
