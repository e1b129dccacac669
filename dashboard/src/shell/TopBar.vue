<script setup lang="ts">
import { useRouter } from 'vue-router'
import { apiUrl, request, type ApiFailure } from '../api/client.ts'
import { feedState } from '../api/feed.ts'
import Icon from '../ui/Icon.vue'
import { forgetAll } from './kept.ts'
import { useRights } from './rights.ts'
import { useScope } from './scope.ts'
import { isDark, switchTheme } from './theme.ts'
import { showToast } from './toast.ts'

const PAGES = {
  '/issues': 'Issues',
  '/releases': 'Releases',
  '/performance': 'Performance',
  '/alerts': 'Alerts',
  '/setup': 'Set up',
}
const FEED_WORDS = { connecting: 'Connecting', live: 'Live', lost: 'Reconnecting' }

const router = useRouter()
const { query } = useScope()
const { isAdmin, member } = useRights()

function signOut(): void {
  request('DELETE', apiUrl(['session'])).then(
    () => router.push('/sign-in').then(forgetAll),
    (failure: ApiFailure) => showToast(failure.message),
  )
}
</script>

<template>
  <header>
    <div class="bar">
      <RouterLink class="brand" :to="{ path: '/issues', query }">
        <img src="./logo.svg" alt="" width="24" height="24" /> Vue Witness
      </RouterLink>
      <nav aria-label="Pages">
        <RouterLink
          v-for="(name, path) in PAGES"
          :key="path"
          :to="{ path, query }"
          :class="{ here: $route.path.startsWith(path) }"
        >
          {{ name }}
        </RouterLink>
      </nav>
      <span class="feed small muted push" :class="feedState" role="status">{{ FEED_WORDS[feedState] }}</span>
      <RouterLink
        class="button quiet"
        :to="{ path: isAdmin ? '/settings/members' : '/settings/tokens', query }"
        :title="member ? `Signed in as ${member.name}` : undefined"
      >
        <Icon name="settings" /> <span class="wide-only">Settings</span>
      </RouterLink>
      <button
        class="button quiet square"
        :aria-label="isDark ? 'Use the light theme' : 'Use the dark theme'"
        title="Switch theme"
        data-repeats
        @click="switchTheme"
      >
        <Icon :name="isDark ? 'sun' : 'moon'" />
      </button>
      <button class="button quiet square" aria-label="Sign out" title="Sign out" @click="signOut">
        <Icon name="signOut" />
      </button>
    </div>
  </header>
</template>

<style scoped>
header {
  border-bottom: 1px solid var(--line);
  background: var(--surface);
}

.bar {
  display: flex;
  flex-wrap: wrap;
  column-gap: 2px;
  align-items: center;
  max-width: 1360px;
  margin: 0 auto;
  padding: 0 24px;
}

.brand,
nav a {
  display: flex;
  align-items: center;
  height: 50px;
  outline-offset: -4px;
  color: var(--muted);
  font-weight: 500;
  text-decoration: none;
  white-space: nowrap;
}

.brand {
  gap: 9px;
  margin-right: 24px;
  color: var(--text);
  font-weight: 650;
  letter-spacing: -0.01em;
}

nav {
  display: flex;
  gap: 22px;
  overflow-x: auto;
}

nav a:hover,
.here {
  color: var(--text);
}

.here {
  box-shadow: inset 0 -2px var(--accent);
}

.feed {
  margin-right: 10px;
}

.feed::before {
  content: '';
  display: inline-block;
  width: 7px;
  height: 7px;
  margin: 0 6px 1px 0;
  border-radius: 50%;
  background: var(--chart-quiet);
}

.live::before {
  background: var(--chart-1);
}

.lost::before {
  background: var(--warning);
}

@media (max-width: 800px) {
  .bar {
    padding: 0 var(--gap);
  }

  nav {
    order: 1;
    gap: 12px;
    justify-content: space-between;
    width: 100%;
  }

  nav a {
    height: 40px;
  }
}
</style>
