<script setup lang="ts">
import { useRoute } from 'vue-router'

const { query } = useRoute()
</script>

<template>
  <section v-if="query.amount" class="card">
    <h1>A gift of coffee</h1>
    <p>Print this page, and spend €{{ query.amount }} at Ember Coffee.</p>
  </section>
</template>
