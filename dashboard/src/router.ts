import { createRouter, createWebHashHistory } from 'vue-router'
import { onSignedOut } from './api/client.ts'
import IssuesPage from './issues/IssuesPage.vue'
import AppShell from './shell/AppShell.vue'
import NotFoundPage from './shell/NotFoundPage.vue'
import { keepPlaces, placeOf } from './shell/place.ts'
import { showToast } from './shell/toast.ts'

export const router = createRouter({
  history: createWebHashHistory(),
  routes: [
    { path: '/sign-in', component: () => import('./access/SignInPage.vue') },
    { path: '/invitation', component: () => import('./access/InvitationPage.vue') },
    {
      path: '/',
      component: AppShell,
      redirect: '/issues',
      children: [
        { path: 'issues', component: IssuesPage },
        { path: 'issues/:id', component: () => import('./issue/IssuePage.vue'), props: true },
        { path: 'users/:id', component: () => import('./users/UserPage.vue'), props: true },
        { path: 'releases', component: () => import('./releases/ReleasesPage.vue') },
        { path: 'performance', component: () => import('./performance/PerformancePage.vue') },
        { path: 'alerts', component: () => import('./alerts/AlertsPage.vue') },
        { path: 'setup', component: () => import('./setup/SetupPage.vue') },
        {
          path: 'settings',
          component: () => import('./settings/SettingsPage.vue'),
          meta: { needsNoProject: true },
          children: [
            { path: '', redirect: '/settings/tokens' },
            { path: 'members', component: () => import('./settings/MembersPage.vue') },
            { path: 'tokens', component: () => import('./settings/TokensPage.vue') },
            { path: 'new-project', component: () => import('./settings/NewProjectPage.vue') },
            { path: 'account', component: () => import('./settings/AccountPage.vue') },
          ],
        },
        { path: ':unknown(.*)', component: NotFoundPage },
      ],
    },
  ],
  scrollBehavior: placeOf,
})
keepPlaces(router)

// A page's script is gone after an upgrade, and out of reach in an outage.
router.onError(() => showToast('That page could not be loaded.', { label: 'Reload', run: () => location.reload() }))

onSignedOut(() => {
  const { path, fullPath } = router.currentRoute.value
  if (path !== '/sign-in') void router.replace({ path: '/sign-in', query: { next: fullPath } })
})
