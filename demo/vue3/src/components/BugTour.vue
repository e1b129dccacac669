<script setup lang="ts">
import errors from '../../../tour.json'

const bugs = [
  ...errors,
  { kind: 'Blank page', to: '/', action: 'Gift card', cause: 'Stay for 5 seconds, then go back.' },
  { kind: 'Freeze', to: '/', action: 'Fill a €35 box', cause: 'No mix of bags costs exactly that.' },
  { kind: 'Dead button', to: '/', action: 'Gift wrap', cause: 'Press it three times, then wait. It is a warning.' },
  { kind: 'Shown error', to: '/', action: 'My perks', cause: 'The page catches the error and prints it.' },
  { kind: 'Store action', to: '/', action: 'Save for later', cause: 'The page catches the error and hides it.' },
  { kind: 'Query', to: '/', action: 'Pick for me', cause: 'The query library keeps the error to itself.' },
  { kind: 'Slow API', to: '/', action: 'Orders', cause: 'Switch tabs, then see Performance in the dashboard.' },
]
</script>

<template>
  <aside class="card tour">
    <h2>Bugs to try</h2>
    <p class="soft">A red dot marks a bug. Click one, then look at your terminal.</p>
    <ol>
      <li v-for="{ kind, to, action, cause } in bugs" :key="kind">
        <RouterLink :to>{{ kind }}</RouterLink>
        <p class="soft">Click “{{ action }}”. {{ cause }}</p>
      </li>
    </ol>
  </aside>
</template>
