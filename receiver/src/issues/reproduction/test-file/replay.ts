/** The end of every test file. It is the same for all, and reads `ERROR`, `STATE` and `ANSWERS` from above it. */
export const REPLAY = String.raw`
// Serves the answers, keeps the page from every other host, and listens for the error.
async function replay(page, baseURL) {
  if (!baseURL) throw new Error("Set use.baseURL in your Playwright config to the app's address.")
  const home = new URL(baseURL)
  const context = page.context()
  const advice = 'If the app checks what is typed, put text that it takes in the place of the stand-ins.'
  const tasks = []
  let unused = new Set(ANSWERS)
  const loading = new Set()
  let [begun, done, activeAt] = [0, 0, 0]
  let error, hasTyped, hasCalled, wasReloaded

  // Vue logs an error that it has handled, and one that the app has caught is only in a report.
  const hear = (text) => ERROR.test(text.slice(0, 1000)) && (error ??= 'It fails as in production.\n' + text)
  page.on('pageerror', (thrown) => hear(thrown.stack || String(thrown)))
  page.on('console', (line) => ['error', 'debug'].includes(line.type()) && hear(line.text()))
  page.on('dialog', (dialog) => dialog.accept())
  page.on('websocket', (socket) =>
    socket.on('framereceived', ({ payload }) => {
      if (String(payload).includes('"full-reload"')) [wasReloaded, activeAt] = [true, Date.now()]
    }),
  )
  for (const event of ['requestfinished', 'requestfailed'])
    page.on(event, (request) => loading.delete(request) && (activeAt = Date.now()))
  page.setDefaultTimeout(15_000)

  await context.addInitScript(preparePage, { origin: home.origin, ...STATE })
  await context.routeWebSocket((url) => url.host !== home.host, () => {})
  await context.route('**/*', async (route) => {
    const request = route.request()
    const url = new URL(request.url())
    const isCall = ['fetch', 'xhr', 'eventsource'].includes(request.resourceType())
    const answer = isCall && answerTo(request, url)
    hasCalled ||= isCall
    if (answer) return serve(route, answer)
    // A picture of another host or the API, or whose name is a stand-in, must take up room to be clicked.
    if (request.resourceType() === 'image' && (url.origin !== home.origin || /xx|\/api\//i.test(url.pathname)))
      return route.fulfill({ contentType: 'image/svg+xml', body: '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"/>' })
    if (url.origin === home.origin && request.method() === 'GET' && (!isCall || /\.\w+$/.test(url.pathname))) {
      if (!['image', 'media'].includes(request.resourceType())) loading.add(request)
      return route.continue()
    }
    if (!isCall) return route.abort()
    // A refusal would be a fault of its own, so it stays unanswered.
    console.log('Not in the recording:', request.method(), url.pathname)
  })

  // The same URL, or else the same path, or else the same but for its ids. A dev server may put the API elsewhere.
  function answerTo(request, url) {
    const partsOf = ({ pathname }) => pathname.replace(/^(.*?api[^/]*)?(\/v\d+)?(?=\/)/, '').split('/')
    const parts = partsOf(url)
    const hasParts = (other, isId) =>
      partsOf(other).length === parts.length && partsOf(other).every((part, i) => part === parts[i] || isId(part))
    const tests = [
      (other) => other.pathname === url.pathname && other.search === url.search,
      (other) => hasParts(other, () => false) && String(other.searchParams) === String(url.searchParams),
      (other) => hasParts(other, () => false),
      (other) => hasParts(other, (part) => /^(x|\d)/i.test(part)),
    ]
    const possible = ANSWERS.filter(
      ({ method, operation }) => method === request.method() && (!operation || request.postData()?.includes(operation)),
    )
    for (const isMatch of tests) {
      const matches = possible.filter((answer) => isMatch(new URL(home.origin + answer.url)))
      if (matches.length > 0) return matches.find((one) => unused.has(one) && one.after >= begun) ?? matches.at(-1)
    }
  }

  async function serve(route, answer) {
    const { after, status, json, text } = answer
    if (unused.delete(answer)) activeAt = Date.now()
    // An answer that was late in production is late here too.
    while (done < after && !page.isClosed()) await new Promise((resolve) => setTimeout(resolve, 20))
    if (status === undefined || page.isClosed()) return
    if (status === 0) return route.abort()
    await route.fulfill(json === undefined ? { status, body: text, contentType: 'text/plain' } : { status, json })
  }

  // Waits until nothing has loaded for a while, and longer if the visitor had an answer by now that no one has asked for.
  async function rest(time) {
    activeAt = Date.now()
    const patience = () => ([...unused].some(({ after }) => after === done) ? Math.max(time, 3000) : time)
    while (!error && (loading.size > 0 || Date.now() - activeAt < patience())) await page.waitForTimeout(20)
    if (error) throw new Error(error)
  }

  // Vite reloads the page when it finds a new dependency. What the steps did is then lost, so they start again.
  async function perform(task) {
    tasks.push(task)
    let failure = await task().catch((thrown) => thrown)
    while (wasReloaded && !error) {
      const body = '<script>localStorage.clear(); sessionStorage.clear()</script>'
      await page.route('**/witness-reset', (route) => route.fulfill({ contentType: 'text/html', body }), { times: 1 })
      await page.goto(home.origin + '/witness-reset')
      await context.clearCookies()
      loading.clear()
      ;[begun, done, unused, wasReloaded, failure] = [0, 0, new Set(ANSWERS), false, undefined]
      for (const each of tasks) failure ??= await each().catch((thrown) => thrown)
    }
    if (failure) throw failure
  }

  async function open(path) {
    await page.goto(home.origin + path, { timeout: 0 })
    await rest(500)
  }

  async function step(action) {
    begun++
    hasCalled = false
    hasTyped ||= String(action).includes('.fill(')
    await action().catch((cause) => {
      const lines = ['Step ' + begun + ' could not be done: ' + action, hasTyped && advice, cause.message]
      throw new Error(error ?? lines.filter(Boolean).join('\n'))
    })
    done++
    await rest(300)
  }

  async function expectNoError(time) {
    await rest(time)
    // A form that refuses a stand-in sends nothing. The fault is then not reached, and a pass would prove nothing.
    const isNew = ({ url }) => ANSWERS.every((other) => other.url !== url || unused.has(other))
    const missed = hasTyped && !hasCalled && ANSWERS.find((one) => one.after === done && one.json && isNew(one))
    if (missed) throw new Error('The last step did not lead to ' + missed.method + ' ' + missed.url + '. ' + advice)
    const sources = ANSWERS.filter(({ isSource }) => isSource)
    if (sources.length > 0 && sources.every((one) => unused.has(one)))
      throw new Error('The bad value came from ' + sources[0].url + ', which was never asked for. The page is ' + page.url())
  }

  return {
    open: (path) => perform(() => open(path)),
    step: (action) => perform(() => step(action)),
    expectNoError: (time) => perform(() => expectNoError(time)),
    // As the Back button does, so that the app's router follows and the page stays loaded.
    navigate: (path) =>
      page.evaluate((url) => {
        if (location.href === url) return
        history.pushState(null, '', url)
        dispatchEvent(new PopStateEvent('popstate'))
      }, home.origin + path),
  }
}

// Runs in the page, before the app.
function preparePage({ origin, cookies, localStorage, sessionStorage }) {
  if (location.origin !== origin) return
  if (!window.sessionStorage.witnessReplay) {
    window.sessionStorage.witnessReplay = true
    for (const cookie of cookies) document.cookie = cookie + '; path=/'
    for (const entry of localStorage) window.localStorage.setItem(...entry)
    for (const entry of sessionStorage) window.sessionStorage.setItem(...entry)
  }

  // fill() presses no key, and some fields wait for one.
  const releaseKey = (field) => field.dispatchEvent(new KeyboardEvent('keyup', { key: 'x', bubbles: true }))
  addEventListener('input', (event) => event.inputType && setTimeout(releaseKey, 0, event.composedPath()[0]), true)

  // Vue Witness's client reports to this test, and to no receiver. A request that outlives the page would escape its routes.
  window.witnessReplay = true
  navigator.sendBeacon = () => true
  const { fetch } = window
  const { debug } = console
  window.fetch = async (url, options) => {
    if (options?.referrerPolicy !== 'origin' || !String(url).includes('/api/projects/'))
      return fetch(url, { ...options, keepalive: false })
    const reports = String(url).endsWith('/reports') ? JSON.parse(options.body) : []
    for (const { name, message, stack } of reports) debug([name && name + ': ', message, '\n', stack].join(''))
    return new Response('{}', { status: 202 })
  }
}
`
