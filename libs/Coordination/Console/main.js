import { get, namedWorkspace } from "./api.js";
import { words } from "./format.js";
import { Problem, Title } from "./loading.js";
import { finishSignIn } from "./oidc.js";
import { AuditPage } from "./pages/audit.js";
import { ComparePage } from "./pages/compare.js";
import { ContributionsPage } from "./pages/contributions.js";
import { DataPage } from "./pages/data.js";
import { EditorPage } from "./pages/editor.js";
import { ExportsPage } from "./pages/exports.js";
import { HomePage } from "./pages/home.js";
import { JobPage, JobsPage } from "./pages/jobs.js";
import { KeysPage } from "./pages/keys.js";
import { LineagePage } from "./pages/lineage.js";
import { RunPage } from "./pages/run.js";
import { RunsPage } from "./pages/runs.js";
import { FiringsPage, SchedulesPage } from "./pages/schedules.js";
import { SignInPage } from "./pages/sign-in.js";
import { WebhooksPage } from "./pages/webhooks.js";
import { token } from "./token.js";
import { html, render, useEffect, useState } from "./ui.js";

// Those with a label are in the menu, and the others belong `under` one of them. The server checks the roles too.
const pages = {
  "": { Page: HomePage, label: "Home" },
  runs: { Page: RunsPage, label: "Runs" },
  submit: { Page: EditorPage, label: "New job", roles: ["analyst"] },
  jobs: { Page: JobsPage, label: "Saved jobs" },
  data: { Page: DataPage, label: "Data sets" },
  schedules: { Page: SchedulesPage, label: "Schedules" },
  exports: { Page: ExportsPage, label: "Exports", roles: ["analyst", "auditor"] },
  audit: { Page: AuditPage, label: "Audit log", roles: ["auditor"] },
  webhooks: { Page: WebhooksPage, label: "Webhooks", roles: ["admin", "auditor"] },
  keys: { Page: KeysPage, label: "Keys", roles: ["admin"] },
  run: { Page: RunPage, under: "runs" },
  contributions: { Page: ContributionsPage, under: "runs" },
  lineage: { Page: LineagePage, under: "runs" },
  compare: { Page: ComparePage, under: "runs" },
  job: { Page: JobPage, under: "jobs" },
  schedule: { Page: FiringsPage, under: "schedules" },
};

// Someone who names no workspace and has no role in the default one starts in their first.
async function whoAmI() {
  const caller = await get("me");
  if (!namedWorkspace() && caller.roles.length === 0 && caller.workspaces.length > 0) {
    history.replaceState(null, "", `?workspace=${caller.workspaces[0].workspace}${location.hash}`);
    return whoAmI();
  }

  const roles = caller.roles.map((role) => words(role, 1));
  return { ...caller, roles, is: (...any) => any.some((role) => roles.includes(role)) };
}

const mayOpen = (me, page) => me.roles.length > 0 && (!page.roles || me.is(...page.roles));

function signOut() {
  sessionStorage.clear();
  location.assign(location.pathname);
}

function Header({ me, current }) {
  const menu = Object.entries(pages).filter(([, page]) => page.label && mayOpen(me, page));
  const workspaces = [...new Set([me.workspace, ...me.workspaces.map((one) => one.workspace)])].sort();
  const change = (event) => location.assign(`?workspace=${event.target.value}`);
  return html`
    <nav aria-label="Pages">
      ${menu.map(
        ([name, page]) => html`
        <a href="#/${name}" aria-current=${name === current ? "page" : undefined}>${page.label}</a>`,
      )}
    </nav>
    <div class="who">
      ${
        workspaces.length > 1
          ? html`
            <select aria-label="Workspace" value=${me.workspace} onChange=${change}>
              ${workspaces.map((name) => html`<option>${name}</option>`)}
            </select>`
          : html`<span title="Workspace">${me.workspace}</span>`
      }
      <span><strong>${me.name}</strong><small>${me.roles.join(", ") || "no role"}</small></span>
      ${token.get() && html`<button onClick=${signOut}>Sign out</button>`}
    </div>`;
}

function placeOf(hash) {
  const [path, query] = hash.slice(2).split("?");
  const [name, ...names] = path.split("/");
  const known = Object.hasOwn(pages, name) ? name : "";
  return { name: known, names: names.map(encodeURIComponent), query: Object.fromEntries(new URLSearchParams(query)) };
}

function Content({ me, place }) {
  const page = pages[place.name];
  if (mayOpen(me, page)) return html`<${page.Page} me=${me} names=${place.names} query=${place.query} />`;
  const needed = page.roles?.join(" or ") ?? "of some kind";
  return html`
    <${Title} text="Not open to you" />
    <p>This page needs a role in the workspace ${me.workspace}: ${needed}. An admin can give you one.</p>`;
}

function App() {
  const [session, setSession] = useState({ isStarting: true });
  const [hash, setHash] = useState(location.hash);

  // A 401 is heard through its event, wherever it happens.
  const start = () =>
    whoAmI().then(
      (me) => setSession({ me }),
      (error) => error.status !== 401 && setSession({ error }),
    );
  useEffect(() => {
    addEventListener("hashchange", () => {
      setHash(location.hash);
      scrollTo(0, 0);
    });
    addEventListener("signedout", ({ detail }) => {
      const why = detail.message.startsWith("Send a valid")
        ? "That token is not valid, or has expired."
        : detail.message;
      const error = token.get() && why;
      token.clear();
      setSession((last) => ({ error: error || last.error }));
    });
    finishSignIn().then(
      () => (setHash(location.hash), start()),
      (error) => setSession({ error }),
    );
  }, []);

  const { me, error, isStarting } = session;
  const place = placeOf(hash);
  return html`
    <header>
      <a class="brand" href="#/">ShockPlatform</a>
      ${me && html`<${Header} me=${me} current=${pages[place.name].under ?? place.name} />`}
    </header>
    <main>
      ${me && html`<${Content} key=${hash} me=${me} place=${place} />`}
      ${!me && !isStarting && html`<${SignInPage} done=${start}><${Problem} error=${error} /><//>`}
    </main>`;
}

render(html`<${App} />`, document.body);
