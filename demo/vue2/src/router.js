import Vue from 'vue'
import VueRouter from 'vue-router'
import { store } from './store'
import Catalogue from './views/Catalogue.vue'

Vue.use(VueRouter)

function requireMembership(_to, _from, next) {
  next(store.customer.membership.isActive || '/')
}

export const router = new VueRouter({
  mode: 'history',
  routes: [
    { path: '/', name: 'catalogue', component: Catalogue },
    { path: '/club', name: 'club', component: Catalogue, beforeEnter: requireMembership },
    { path: '/cart', name: 'cart', component: () => import('./views/Cart.vue') },
    { path: '/orders/:id', name: 'order', component: () => import('./views/Order.vue'), props: true },
  ],
})
