// The user's token, and the means to renew one that came from an OIDC issuer. Both live only as long as the tab.

// Of a token's life. It is renewed after this, so that no request meets its end.
const shareUsed = 0.9;

const renewal = () => JSON.parse(sessionStorage.getItem("renewal"));
let renewing = null;

export const token = {
  get: () => sessionStorage.getItem("token"),
  set(value) {
    token.clear();
    sessionStorage.setItem("token", value);
  },
  clear() {
    sessionStorage.removeItem("token");
    sessionStorage.removeItem("renewal");
  },
  isDue: () => Date.now() >= (renewal()?.due ?? Infinity),

  // Says whether there is a new one. Calls share one exchange, since a refresh token may be good only once.
  renew: () => (renewing ??= renew().finally(() => (renewing = null))),
};

export async function askIssuer({ tokenEndpoint, clientId }, grant) {
  const body = new URLSearchParams({ client_id: clientId, ...grant });
  const response = await fetch(tokenEndpoint, { method: "POST", body }).catch(() => {
    throw new Error(`The issuer cannot be reached from this page. It must allow the origin ${location.origin}.`);
  });
  return response.json();
}

export function keepTokens({ tokenEndpoint, clientId }, answer) {
  token.set(answer.access_token);
  if (!answer.refresh_token) return;
  const due = answer.expires_in ? Date.now() + shareUsed * 1000 * answer.expires_in : null;
  sessionStorage.setItem("renewal", JSON.stringify({ tokenEndpoint, clientId, due, secret: answer.refresh_token }));
}

async function renew() {
  const held = renewal();
  if (!held) return false;
  const answer = await askIssuer(held, { grant_type: "refresh_token", refresh_token: held.secret }).catch(() => null);

  // An issuer that is away may come back, and the user may have signed out meanwhile.
  if (!answer || renewal()?.secret !== held.secret) return false;
  if (answer.access_token) keepTokens(held, { refresh_token: held.secret, ...answer });
  else sessionStorage.removeItem("renewal");
  return Boolean(answer.access_token);
}
