// The walk from one credit run's capital to another's, as a waterfall.
import { get, post, randomText } from "../api.js";
import { measureName } from "../figures.js";
import { amount, count, placeOf, rounded, signed } from "../format.js";
import { Action } from "../forms.js";
import { loaded, Problem } from "../loading.js";
import { RunLink, Table } from "../parts.js";
import { html, useEffect } from "../ui.js";

const pollMilliseconds = 1000;
const causes = {
  WALK_CAUSE_REPAID: "Loans repaid",
  WALK_CAUSE_EXPOSURE: "Exposures",
  WALK_CAUSE_PD: "Ratings and PDs",
  WALK_CAUSE_LGD: "Losses given default",
  WALK_CAUSE_MODEL: "The model and correlations",
  WALK_CAUSE_NEW: "New loans",
  WALK_CAUSE_METHOD: "The method",
};

const aboveAll = ([first]) => (first ? `, above all ${first.name}` : "");

function Waterfall({ walk }) {
  const place = Math.max(placeOf(walk.before), placeOf(walk.after));
  const end = (name, { value }) => ({ name, from: 0, to: value, text: rounded(value, place), kind: "" });
  const steps = walk.steps
    .filter((step) => step.change.value || step.borrowers > 0)
    .map((step) => ({
      name: causes[step.cause],
      from: step.capital.value - step.change.value,
      to: step.capital.value,
      text: signed(step.change.value, place),
      kind: step.change.value > 0 ? "rise" : "fall",
      who: step.borrowers > 0 && count(step.borrowers, "borrower") + aboveAll(step.movers),
    }));
  const rows = [end("Before", walk.before), ...steps, end("After", walk.after)];
  const heights = rows.flatMap((row) => [row.from, row.to]);
  const [low, high] = [Math.min(...heights), Math.max(...heights)];
  const share = (length) => `${(100 * length) / (high - low)}%`;
  const span = ({ from, to }) => ({ marginLeft: share(Math.min(from, to) - low), width: share(Math.abs(to - from)) });
  const bar = (row) => html`<div class="bar ${row.kind}" style=${span(row)} />`;
  const [largest] = steps.toSorted((a, b) => Math.abs(b.to - b.from) - Math.abs(a.to - a.from));
  const columns = [
    ["Step", (row) => row.name],
    ["Capital", (row) => row.text, "number"],
    ["", bar, "bars wide"],
    ["Who", (row) => row.who],
  ];
  const movers = [
    ["Borrower", (one) => one.name],
    ["Through", (one) => one.causes.map((cause) => causes[cause]).join(", ")],
    ["Change of its capital", (one) => signed(one.change.value, place), "number"],
  ];
  return html`
    <p>
      The ${measureName(walk)} went from ${amount(walk.before)} to ${amount(walk.after)}.
      ${largest && ` ${largest.name} moved it most, by ${largest.text}.`}
    </p>
    <${Table} columns=${columns} rows=${rows} />
    ${
      walk.movers.length > 0 &&
      html`
      <details>
        <summary>The borrowers who moved it most</summary><${Table} columns=${movers} rows=${walk.movers} />
      </details>`
    }`;
}

// A walk is a run of its own, so one that a colleague has made is shown again.
// Anyone can give a run this name, but only the server gives the label.
async function load({ before, after }) {
  const name = `walk from ${before.id} to ${after.id}`;
  const [run] = (await get("runs", { name, labels: "shock:walk", pageSize: 1 })).runs;
  return { run, walk: run?.state === "RUN_STATE_SUCCEEDED" && (await get(`runs/${run.id}/result`)).walk };
}

export const Walk = loaded(load, ({ before, after, run, walk, me, reload }) => {
  const isRunning = run?.state === "RUN_STATE_RUNNING";
  useEffect(() => {
    const timer = isRunning && setTimeout(reload, pollMilliseconds);
    return () => clearTimeout(timer);
  }, [run]);
  if (walk)
    return html`
      <${Waterfall} walk=${walk} />
      <p class="aside">Worked out by run <${RunLink} id=${run.id} />, for ${run.requestedBy}.</p>`;
  if (isRunning) return html`<p role="status">Working out the walk…</p><progress aria-label="The walk" />`;
  const start = () => post(`runs/${before.id}/walk/${after.id}`, { requestId: randomText() }).then(reload);
  return html`
    <${Problem} error=${run?.failure} />
    <p>
      A walk splits the change among repaid loans, exposures, ratings, the model and new loans. It takes about seven runs' time.
    </p>
    ${
      me.is("analyst", "auditor")
        ? html`<${Action} label="Work out the walk" run=${start} />`
        : html`<p class="aside">An analyst or an auditor can start it.</p>`
    }`;
});
