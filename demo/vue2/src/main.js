import { createWitness, reproduction } from '@vue-witness/plugin'
import Vue from 'vue'
import '../../shop.css'
import App from './App.vue'
import { router } from './router'
import { showToast, store } from './store'

const witness = createWitness({
  endpoint: process.env.VUE_APP_WITNESS_ENDPOINT,
  environment: 'production',
  router,
  extensions: [reproduction()],
  beforeSend(report) {
    showToast(`Reported: ${report.message}`)
    return report
  },
})
witness.setUser({ id: store.customer.id, name: store.customer.name })

Vue.use(witness)
new Vue({ router, render: (h) => h(App) }).$mount('#app')
