// An OIDC issuer on loopback. It signs in one person at once, holds the client to PKCE, and takes each refresh
// token once.
import { createHash, generateKeyPairSync, randomUUID, sign } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";

const lifeSeconds = 3600;
const encoded = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");

export async function startIssuer(claims) {
  const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const granted = new Map();

  const refreshTokens = new Set();

  function token(seconds) {
    const exp = Math.floor(Date.now() / 1000) + seconds;
    const body = `${encoded({ alg: "RS256", kid: "test" })}.${encoded({ ...claims, iss: address, aud: "shock", exp })}`;
    return `${body}.${sign("sha256", Buffer.from(body), privateKey).toString("base64url")}`;
  }

  function tokens() {
    const secret = randomUUID();
    refreshTokens.add(secret);
    return { access_token: token(lifeSeconds), expires_in: lifeSeconds, refresh_token: secret };
  }

  const refresh = (form) => (refreshTokens.delete(form.get("refresh_token")) ? tokens() : { error: "invalid_grant" });

  function redeem(form) {
    const asked = granted.get(form.get("code"));
    granted.delete(form.get("code"));
    const challenge = createHash("sha256").update(form.get("code_verifier")).digest("base64url");
    const isSound =
      asked?.get("code_challenge") === challenge &&
      ["client_id", "redirect_uri"].every((key) => asked.get(key) === form.get(key));
    return isSound ? tokens() : { error: "invalid_grant" };
  }

  const server = createServer(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, address);
    if (pathname === "/authorize") {
      const code = randomUUID();
      granted.set(code, searchParams);
      return response
        .writeHead(302, {
          Location: `${searchParams.get("redirect_uri")}?code=${code}&state=${searchParams.get("state")}`,
        })
        .end();
    }

    const answers = {
      "/.well-known/openid-configuration": () => ({
        issuer: address,
        jwks_uri: `${address}/keys`,
        authorization_endpoint: `${address}/authorize`,
        token_endpoint: `${address}/token`,
      }),
      "/keys": () => ({ keys: [{ ...publicKey.export({ format: "jwk" }), kid: "test" }] }),
      "/token": async () => {
        const form = new URLSearchParams(await text(request));
        return form.get("grant_type") === "refresh_token" ? refresh(form) : redeem(form);
      },
    };
    response
      .writeHead(200, { "Content-Type": "application/json", "Access-Control-Allow-Origin": "*" })
      .end(JSON.stringify(await answers[pathname]?.()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = `http://127.0.0.1:${server.address().port}`;
  return {
    address,
    expiredToken: () => token(-lifeSeconds),
    endSessions: () => refreshTokens.clear(),
    stop: () => server.close().closeAllConnections(),
  };
}
