import type * as OpenId from 'openid-client'
import type { OidcSettings } from '../../platform/config/oidc.ts'
import type { Claims } from './email.ts'
import { explainFailure, isClientRefused } from './failures.ts'
import { readIdentity, type Identity } from './identity.ts'
import { SignOnRefusal } from './refusal.ts'

const TIMEOUT_SECONDS = 10
/** Others ignore or refuse `prompt=select_account`, even where their metadata lists it, so they get `login`. */
const HOSTS_WITH_ACCOUNT_PICKER = ['accounts.google.com', 'login.microsoftonline.com']

/** What ties a provider's answer to the browser that asked. */
export interface Challenge {
  state: string
  nonce: string
  verifier: string
}

/** Both throw a `SignOnRefusal` if the provider is out of reach, or refuses. */
export interface Provider {
  /** Where to send the browser, so that it comes back to `callback`. */
  start(callback: string, challenge: Challenge, chooseAccount: boolean): Promise<URL>
  /** Takes the URL that the browser came back to. */
  finish(answer: URL, challenge: Challenge): Promise<Identity>
}

type Connection = Awaited<ReturnType<typeof discover>>

export function createProvider(settings: OidcSettings): Provider {
  const prompt = HOSTS_WITH_ACCOUNT_PICKER.includes(new URL(settings.issuer).host) ? 'select_account' : 'login'
  let connection: Promise<Connection> | undefined

  function failAt(step: Parameters<typeof explainFailure>[0], ...secrets: string[]) {
    return (error: unknown): never => {
      throw explainFailure(step, error, [settings.clientSecret, ...secrets])
    }
  }

  // Discovery waits for the first sign-on, so that the receiver can start while the provider is down.
  function connect(): Promise<Connection> {
    return (connection ??= discover(settings).catch((error: unknown) => {
      connection = undefined
      return failAt('discovery')(error)
    }))
  }

  /**
   * The metadata lists the methods of the whole provider, while a client may be held to one: at Authelia, to Basic by
   * default. A provider checks the client before it spends the code, so the code can be sent again.
   */
  async function redeem({ openId, client }: Connection, answer: URL, { state, nonce, verifier }: Challenge) {
    const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier, idTokenExpected: true }
    return openId.authorizationCodeGrant(client, answer, checks).catch(async (refusal: unknown) => {
      if (settings.clientAuth || !isClientRefused(refusal)) throw refusal
      const basic = await discover({ ...settings, clientAuth: 'basic' })
      const tokens = await openId.authorizationCodeGrant(basic.client, answer, checks).catch((error: unknown) => {
        // A second refusal only follows from the first, which has the better description.
        throw isClientRefused(error) || error instanceof openId.ResponseBodyError ? refusal : error
      })
      connection = Promise.resolve(basic)
      return tokens
    })
  }

  return {
    async start(callback, { state, nonce, verifier }, chooseAccount) {
      const { openId, client } = await connect()
      const asksForGroups = settings.groups.length > 0 && client.serverMetadata().scopes_supported?.includes('groups')
      try {
        return openId.buildAuthorizationUrl(client, {
          redirect_uri: callback,
          scope: settings.scope ?? `openid email profile${asksForGroups ? ' groups' : ''}`,
          code_challenge: await openId.calculatePKCECodeChallenge(verifier),
          code_challenge_method: 'S256',
          state,
          nonce,
          ...(chooseAccount && { prompt }),
        })
      } catch (error) {
        return failAt('discovery')(error)
      }
    },
    async finish(answer, challenge) {
      const connected = await connect()
      const { openId, client } = connected
      const code = answer.searchParams.get('code') ?? ''
      const tokens = await redeem(connected, answer, challenge).catch(failAt('tokens', code, challenge.verifier))
      const idToken = tokens.claims()!
      if (idToken.sub === '')
        throw new SignOnRefusal('provider', 'The claim "sub" is empty. Have the provider fill it.')
      const { issuer, userinfo_endpoint } = client.serverMetadata()
      // Providers differ in which of the two holds the email and the groups.
      const userInfo: Claims = userinfo_endpoint
        ? await openId
            .fetchUserInfo(client, tokens.access_token, idToken.sub)
            .catch(failAt('userInfo', tokens.access_token))
        : {}
      return readIdentity({ ...settings, issuer }, idToken, userInfo)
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
