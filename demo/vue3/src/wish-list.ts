import { defineStore } from 'pinia'
import { customer } from './store.ts'

export const useWishList = defineStore('wishList', {
  state: () => ({ byCustomer: {} as Record<number, string[]> }),
  actions: {
    add(product: string) {
      this.byCustomer[customer.id]!.push(product)
    },
  },
})
