<script setup lang="ts">
import type { Order } from '../store.ts'

defineProps<{ order: Order }>()
</script>

<template>
  <div class="row">
    <span>Paid €{{ order.total }}</span>
    <span>Sent to {{ order.delivery!.address }}</span>
  </div>
</template>
