<script setup lang="ts">
import BugTour from './components/BugTour.vue'
import { cart, toast } from './store.ts'
</script>

<template>
  <RouterView v-if="$route.meta.isBare" />
  <div v-else class="shop">
    <header>
      <RouterLink to="/" class="brand">Ember Coffee</RouterLink>
      <nav>
        <RouterLink to="/orders">Orders</RouterLink>
        <RouterLink to="/club" class="bug">Coffee club</RouterLink>
        <RouterLink to="/gift-card" class="bug">Gift card</RouterLink>
        <RouterLink to="/cart">Cart ({{ cart.length }})</RouterLink>
      </nav>
    </header>
    <main><RouterView :key="$route.path" /></main>
    <BugTour />
    <p v-if="toast" class="toast" role="status">{{ toast }}</p>
  </div>
</template>
