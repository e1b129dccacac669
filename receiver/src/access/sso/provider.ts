import type * as OpenId from 'openid-client'
import type { OidcSettings } from '../../platform/config/oidc.ts'
import { readIdentity, type Claims, type Identity } from './identity.ts'

const TIMEOUT_SECONDS = 10

/** What ties a provider's answer to the browser that asked. */
export interface Challenge {
  state: string
  nonce: string
  verifier: string
}

/** Both throw if the provider is out of reach, or refuses. */
export interface Provider {
  /** Where to send the browser, so that it comes back to `callback`. */
  start(callback: string, challenge: Challenge): Promise<URL>
  /** Takes the URL that the browser came back to. */
  finish(answer: URL, challenge: Challenge): Promise<Identity>
}

export function createProvider(settings: OidcSettings): Provider {
  let connection: ReturnType<typeof discover> | undefined

  // Discovery waits for the first sign-on, so that the receiver can start while the provider is down.
  function connect(): ReturnType<typeof discover> {
    return (connection ??= discover(settings).catch((error: unknown) => {
      connection = undefined
      throw error
    }))
  }

  return {
    async start(callback, { state, nonce, verifier }) {
      const { openId, client } = await connect()
      const asksForGroups = settings.groups.length > 0 && client.serverMetadata().scopes_supported?.includes('groups')
      return openId.buildAuthorizationUrl(client, {
        redirect_uri: callback,
        scope: settings.scope ?? `openid email profile${asksForGroups ? ' groups' : ''}`,
        code_challenge: await openId.calculatePKCECodeChallenge(verifier),
        code_challenge_method: 'S256',
        state,
        nonce,
      })
    },
    async finish(answer, { state, nonce, verifier }) {
      const { openId, client } = await connect()
      const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier, idTokenExpected: true }
      const tokens = await openId.authorizationCodeGrant(client, answer, checks)
      const idToken = tokens.claims()!
      // Providers differ in which of the two holds the email and the groups.
      const userInfo: Claims = client.serverMetadata().userinfo_endpoint
        ? await openId.fetchUserInfo(client, tokens.access_token, idToken.sub)
        : {}
      return readIdentity({ ...settings, issuer: client.serverMetadata().issuer }, idToken, userInfo)
    },
  }
}

async function discover({ issuer, clientId, clientSecret, clientAuth }: OidcSettings) {
  // It is only an ES module, which this package's CommonJS build can't require.
  const openId = await import('openid-client')
  const sendSecret: OpenId.ClientAuth = (server, ...request) => {
    const offersPost = server.token_endpoint_auth_methods_supported?.includes('client_secret_post')
    const isPost = clientAuth ? clientAuth === 'post' : offersPost
    return (isPost ? openId.ClientSecretPost : openId.ClientSecretBasic)(clientSecret)(server, ...request)
  }
  const url = new URL(issuer)
  const client = await openId.discovery(url, clientId, undefined, sendSecret, {
    timeout: TIMEOUT_SECONDS,
    execute: url.protocol === 'http:' ? [openId.allowInsecureRequests] : [],
  })
  return { openId, client }
}
