import { get } from "../api.js";
import { Action, Field, Form } from "../forms.js";
import { Problem, Title, useLoad } from "../loading.js";
import { startSignIn } from "../oidc.js";
import { token } from "../token.js";
import { html } from "../ui.js";

export function SignInPage({ done, children }) {
  const { data: issuer, error } = useLoad(() => get("sign-in"));
  function withToken(values) {
    const text = values.token.trim();
    if (!/^[!-~]+$/.test(text)) throw new Error("That is not a key or a JWT. Paste it whole, with nothing around it.");
    token.set(text);
    return done();
  }
  return html`
    <section class="narrow">
      <${Title} text="Sign in" />
      ${children}
      <${Problem} error=${error} />
      ${
        issuer?.clientId &&
        html`
        <div class="row">
          <${Action} kind="primary" label="Sign in with single sign-on" run=${() => startSignIn(issuer)} />
        </div>
        <p class="aside">Or use a token.</p>`
      }
      <${Form} label="Sign in" layout="column" send=${withToken}>
        <${Field} label="API key or JWT" name="token" type="password" required autocomplete="off" />
      <//>
    </section>`;
}
