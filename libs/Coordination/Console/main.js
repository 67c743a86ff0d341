import { token } from "./api.js";
import { comparePage, lineagePage, runPage } from "./run.js";
import { runsPage } from "./runs.js";
import { firingsPage, schedulesPage } from "./schedules.js";
import { submitPage } from "./submit.js";
import { field, guarded, h, refresh, showProblem, submit } from "./view.js";

const pages = { runs: runsPage, run: runPage, lineage: lineagePage, compare: comparePage, submit: submitPage, schedules: schedulesPage, schedule: firingsPage };
const signOut = document.getElementById("sign-out");
let visits = 0;

function signInPage() {
  const input = h("input", { type: "password", required: true, autocomplete: "off", size: 50 });
  const onsubmit = guarded(() => {
    token.set(input.value.trim());
    refresh();
  });
  return [h("h1", {}, "Sign in"), h("form", { className: "column", onsubmit }, field("API key or JWT", input), submit("Sign in"))];
}

async function render() {
  const visit = ++visits;
  const [path, query] = location.hash.slice(2).split("?");
  const [name, ...names] = path.split("/");
  let content = [];
  let problem = null;
  try {
    const page = Object.hasOwn(pages, name) ? pages[name] : runsPage;
    content = await page({ names: names.map(encodeURIComponent), query: Object.fromEntries(new URLSearchParams(query)), isCurrent: () => visit === visits });
  } catch (error) {
    const isSignedOut = error.status === 401;
    problem = !isSignedOut ? error : token.get() ? new Error("That token is not valid.") : null;
    if (isSignedOut) {
      token.clear();
      content = signInPage();
    }
  }

  // A slow page must not replace the one that the user has gone on to.
  if (visit !== visits) return;
  showProblem(problem);
  signOut.hidden = !token.get();
  document.querySelector("main").replaceChildren(h("div", {}, content));
}

signOut.onclick = () => {
  token.clear();
  refresh();
};
addEventListener("hashchange", render);
render();
