<template>
  <div class="row">
    <span>Paid €{{ order.total }}</span>
    <span>Sent to {{ order.delivery.address }}</span>
  </div>
</template>

<script>
export default {
  name: 'Receipt',
  props: { order: { type: Object, required: true } },
}
</script>
