import { createWitness, pageHealth, pagePerformance } from '@vue-witness/plugin'
import { createApp } from 'vue'
import '../../shop.css'
import App from './App.vue'
import { router } from './router.ts'
import { customer, showToast } from './store.ts'

const witness = createWitness({
  endpoint: import.meta.env.VITE_WITNESS_ENDPOINT,
  environment: 'production',
  router,
  extensions: [pageHealth(), pagePerformance()],
  beforeSend(report) {
    showToast(`Reported: ${report.message}`)
    return report
  },
})
witness.setUser({ id: customer.id, name: customer.name })

createApp(App).use(witness).use(router).mount('#app')
