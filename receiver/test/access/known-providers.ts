// How each provider behaves once it is set up as docs/sign-on.md says, for `standInFor`. An account has `sub`, `email`,
// `isVerified`, `username` and `groups`, which each provider turns into claims in its own way.

const BOTH_METHODS = ['client_secret_post', 'client_secret_basic']
const SCOPES = ['openid', 'email', 'profile']

const refuseOtherScopes = (allowed, { scopes }) =>
  scopes.every((scope) => allowed.includes(scope))
    ? undefined
    : { error: 'invalid_scope', error_description: `Invalid scopes: ${scopes.join(' ')}` }

/** Keeps the claims of the scopes that were asked for. */
const granted = (scopes, byScope) => Object.assign({}, ...scopes.map((scope) => byScope[scope]))
const inBoth = (claims) => ({ idToken: claims, userInfo: claims })

/** From Google's OpenID Connect reference. Only an account that an organisation manages has `hd`. */
const Google = {
  metadata: {
    scopes_supported: SCOPES,
    token_endpoint_auth_methods_supported: BOTH_METHODS,
    authorization_response_iss_parameter_supported: true,
  },
  authorize: (request) => refuseOtherScopes(SCOPES, request),
  claims: ({ email, isVerified, hd }, scopes) =>
    inBoth({ hd, ...granted(scopes, { email: { email, email_verified: isVerified } }) }),
}

/** From Microsoft's references of ID token claims, optional claims and the UserInfo endpoint. */
const Entra = {
  metadata: { scopes_supported: [...SCOPES, 'offline_access'], token_endpoint_auth_methods_supported: BOTH_METHODS },
  authorize: (request) => refuseOtherScopes([...SCOPES, 'offline_access'], request),
  claims({ email, username, groups, idp }, scopes) {
    const userInfo = granted(scopes, { email: { email } })
    const membership = groups.length > 200 ? { _claim_names: { groups: 'src1' } } : { groups }
    const profile = granted(scopes, { profile: { preferred_username: username } })
    return { idToken: { tid: 'TENANT_ID', idp, ...userInfo, ...profile, ...membership }, userInfo }
  },
}

/** From its GroupMembershipMapper and its answers. The realm has a scope `groups`, which this client was not given. */
const Keycloak = {
  metadata: {
    scopes_supported: [...SCOPES, 'roles', 'groups'],
    token_endpoint_auth_methods_supported: BOTH_METHODS,
    authorization_response_iss_parameter_supported: true,
  },
  clientRefusal: [401, { error: 'unauthorized_client' }],
  authorize: (request) => refuseOtherScopes([...SCOPES, 'roles'], request),
  claims: ({ email, isVerified, username, groups }) =>
    inBoth({
      email,
      email_verified: isVerified,
      preferred_username: username,
      groups: groups.map((name) => `/${name}`),
    }),
}

/** From its default scope mappings and ProviderInfoView. Groups come with `profile`, and other scopes are dropped. */
const authentik = {
  metadata: { scopes_supported: SCOPES, token_endpoint_auth_methods_supported: BOTH_METHODS },
  clientRefusal: [400, { error: 'invalid_client' }],
  claims: ({ email = '', username, groups }, scopes) =>
    inBoth(
      granted(scopes, { email: { email, email_verified: false }, profile: { preferred_username: username, groups } }),
    ),
}

/** From the source and docs of 4.39. It announces both methods, but holds a client to Basic by default. */
const Authelia = {
  metadata: {
    scopes_supported: [...SCOPES, 'groups', 'offline_access'],
    token_endpoint_auth_methods_supported: BOTH_METHODS,
    authorization_response_iss_parameter_supported: true,
  },
  clientAuth: ['basic'],
  authorize: (request) => refuseOtherScopes([...SCOPES, 'groups'], request),
  claims: ({ email, username, groups }, scopes) => ({
    idToken: {},
    userInfo: granted(scopes, {
      email: { email, email_verified: true },
      profile: { preferred_username: username },
      groups: { groups },
    }),
  }),
}

export const PROVIDERS = { Google, Entra, Keycloak, authentik, Authelia }
