// Single sign-on: OAuth's authorization code flow with PKCE (RFC 7636), as a public client.
import { get, randomText, toBase64 } from "./api.js";
import { askIssuer, keepTokens } from "./token.js";

const returnAddress = () => location.origin + location.pathname;

export async function startSignIn(issuer) {
  const attempt = { state: randomText(), verifier: randomText(), place: location.search + location.hash };
  if (!crypto.subtle) throw new Error("Single sign-on needs the console to be served over https.");
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(attempt.verifier)));
  const address = new URL(issuer.authorizationEndpoint);
  const query = {
    response_type: "code",
    client_id: issuer.clientId,
    scope: issuer.scope,
    redirect_uri: returnAddress(),
    state: attempt.state,
    code_challenge: toBase64(digest).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", ""),
    code_challenge_method: "S256",
  };
  Object.entries(query).forEach(([key, value]) => address.searchParams.set(key, value));
  sessionStorage.setItem("signIn", JSON.stringify(attempt));
  location.assign(address);
}

// Does nothing unless the issuer has just sent the browser back here.
export async function finishSignIn() {
  const answer = new URLSearchParams(location.search);
  if (!answer.has("state")) return;
  const attempt = JSON.parse(sessionStorage.getItem("signIn"));
  sessionStorage.removeItem("signIn");
  history.replaceState(null, "", location.pathname + (attempt?.place ?? ""));
  if (attempt?.state !== answer.get("state")) throw new Error("That sign-in was not started here. Try again.");
  if (answer.has("error")) throw turnedDown(Object.fromEntries(answer));

  const issuer = await get("sign-in");
  const tokens = await askIssuer(issuer, {
    grant_type: "authorization_code",
    redirect_uri: returnAddress(),
    code: answer.get("code"),
    code_verifier: attempt.verifier,
  });
  if (!tokens.access_token) throw turnedDown(tokens);
  keepTokens(issuer, tokens);
}

const turnedDown = (answer) =>
  new Error(`The issuer turned the sign-in down: ${answer.error_description ?? answer.error}`);
