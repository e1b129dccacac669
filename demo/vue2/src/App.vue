<template>
  <div class="shop">
    <header>
      <router-link to="/" class="brand">Ember Coffee</router-link>
      <nav>
        <router-link to="/orders/1043">Last order</router-link>
        <router-link to="/club" class="bug">Coffee club</router-link>
        <router-link to="/cart">Cart ({{ store.cart.length }})</router-link>
      </nav>
    </header>
    <router-view :key="$route.path" />
    <aside class="card tour">
      <h2>Bugs to try</h2>
      <p class="soft">A red dot marks a bug. Click one, then look at your terminal.</p>
      <ol>
        <li v-for="bug in bugs" :key="bug.kind">
          <router-link :to="bug.to">{{ bug.kind }}</router-link>
          <p class="soft">Click “{{ bug.action }}”. {{ bug.cause }}</p>
        </li>
      </ol>
    </aside>
    <p v-if="store.toast" class="toast" role="status">{{ store.toast }}</p>
  </div>
</template>

<script>
import bugs from '../../tour.json'
import { store } from './store'

export default {
  name: 'App',
  data: () => ({ store, bugs }),
}
</script>
