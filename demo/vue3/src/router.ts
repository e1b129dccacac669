import { createRouter, createWebHistory } from 'vue-router'
import { customer } from './store.ts'
import Catalogue from './views/Catalogue.vue'

function requireMembership(): true | string {
  return customer.membership!.isActive || '/'
}

export const router = createRouter({
  history: createWebHistory(),
  routes: [
    { path: '/', name: 'catalogue', component: Catalogue },
    { path: '/club', name: 'club', component: Catalogue, beforeEnter: requireMembership },
    { path: '/cart', name: 'cart', component: () => import('./views/Cart.vue') },
    { path: '/orders', name: 'orders', component: () => import('./views/Orders.vue') },
    { path: '/orders/:id', name: 'order', component: () => import('./views/Order.vue'), props: true },
    { path: '/gift-card', name: 'gift-card', component: () => import('./views/GiftCard.vue'), meta: { isBare: true } },
  ],
})
