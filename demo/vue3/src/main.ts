import { createWitness, pageHealth, pagePerformance, piniaActions } from '@vue-witness/plugin'
import { createPinia } from 'pinia'
import { createApp } from 'vue'
import '../../shop.css'
import App from './App.vue'
import { router } from './router.ts'
import { customer, showToast } from './store.ts'

const pinia = createPinia()
const witness = createWitness({
  endpoint: import.meta.env.VITE_WITNESS_ENDPOINT,
  environment: 'production',
  router,
  extensions: [pageHealth(), pagePerformance(), piniaActions(pinia)],
  beforeSend(report) {
    showToast(`Reported: ${report.message}`)
    return report
  },
})
witness.setUser({ id: customer.id, name: customer.name })

createApp(App).use(witness).use(pinia).use(router).mount('#app')
