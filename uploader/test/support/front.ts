import { once } from 'node:events'
import { createServer, request as forward } from 'node:http'
import type { AddressInfo } from 'node:net'
import { onTestFinished } from 'vitest'
import { UPLOAD_TOKEN } from '../../../e2e/support/api.ts'
import { testReceiver } from '../../../receiver/test/support/receiver.ts'

/** A real receiver behind a proxy. `intercept` sees each request first, and returns true to keep it from the receiver. */
export async function receiverBehind(intercept: (request, response) => unknown = () => false) {
  const receiver = await testReceiver()
  const requests: string[] = []
  const server = createServer(async (request, response) => {
    requests.push(`${request.method} ${request.url}`)
    if (await intercept(request, response)) return
    const { method, headers } = request
    const url = receiver.url + new URL(request.url!, receiver.url).pathname
    const onward = forward(url, { method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
    )
    request.pipe(onward).on('error', () => response.destroy())
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => {
    server.close()
    server.closeAllConnections()
  })

  const releases = async () => (await receiver.get('/api/projects/default/releases')).releases
  return {
    receiver,
    requests,
    releases,
    options: {
      endpoint: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
      token: UPLOAD_TOKEN,
      environment: 'production',
      release: '1.0',
    },
    /** The paths in the newest release. */
    async stored(): Promise<string[]> {
      const [release] = await releases()
      if (!release) return []
      return (await receiver.get(`/api/projects/default/releases/${release.id}`)).files.map(({ path }) => path).sort()
    },
  }
}
