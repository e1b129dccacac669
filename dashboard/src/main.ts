import './styles/tokens.css'
import './styles/base.css'
import './styles/controls.css'
import './styles/layout.css'
import { createApp } from 'vue'
import { RouterView } from 'vue-router'
import { router } from './router.ts'
import { ignoreRepeats } from './shell/repeats.ts'
import { applyTheme } from './shell/theme.ts'

applyTheme()
ignoreRepeats()
createApp(RouterView).use(router).mount('#app')
