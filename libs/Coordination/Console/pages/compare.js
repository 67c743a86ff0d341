import { get } from "../api.js";
import { mainFigures } from "../figures.js";
import { amount, percent, placeOf, signed, whole } from "../format.js";
import { loaded, Title } from "../loading.js";
import { Amount, Remarks, RunLink, RunState, Table } from "../parts.js";
import { html } from "../ui.js";
import { Walk } from "./walk.js";

const gap = ({ before, after }) => after.value - before.value;
const relative = (pair) => gap(pair) / Math.abs(pair.before.value);

// Both estimate one true value, so they may lie their two errors apart.
const isWithinErrors = (pair) => Math.abs(gap(pair)) <= Number(pair.before.error) + Number(pair.after.error);

// The figures that both runs have.
function pairsOf(before, after) {
  const earlier = new Map(mainFigures(before).map((one) => [one.name, one.figure]));
  return mainFigures(after)
    .filter((one) => earlier.has(one.name))
    .map((one) => ({ name: one.name, before: earlier.get(one.name), after: one.figure }));
}

function sentence(pair) {
  if (!gap(pair)) return `${pair.name} stayed at ${amount(pair.after)}.`;
  const by = percent(Math.abs(relative(pair)));
  const move = `${gap(pair) > 0 ? "rose" : "fell"}${by && ` by ${by}`}, from ${amount(pair.before)} to ${amount(pair.after)}`;
  const doubt = isWithinErrors(pair) ? " That is within the two figures' errors, so it may be no change at all." : "";
  return `${pair.name} ${move}.${doubt}`;
}

function verdict(difference) {
  if (difference.sameFigures) return "Every figure is the same, bit for bit.";
  if (difference.agreement === "AGREEMENT_WITHIN_ERRORS") return "Every figure agrees within its errors.";
  const { figuresBeyondErrors, figuresCompared } = difference;
  return `${whole(figuresBeyondErrors)} of ${whole(figuresCompared)} figures differ by more than their errors.`;
}

const changeColumns = [
  ["Before", (pair) => html`<${Amount} figure=${pair.before} />`, "number"],
  ["After", (pair) => html`<${Amount} figure=${pair.after} />`, "number"],
  [
    "Change",
    (pair) => pair.before && pair.after && signed(gap(pair), Math.max(placeOf(pair.before), placeOf(pair.after))),
    "number",
  ],
  ["Relative", (pair) => pair.before && pair.after && percent(relative(pair), "exceptZero"), "number"],
];

const isDigest = (text) => /^[0-9a-f]{64}$/.test(text);
const setting = (text) => (isDigest(text) ? html`<code title=${text}>${text.slice(0, 12)}</code>` : text);
const inputColumns = [
  ["Input", (one) => one.what],
  ["Before", (one) => setting(one.before)],
  ["After", (one) => setting(one.after)],
];

function asPair({ figure, before, after, error }) {
  const side = (value) => (value === undefined || value === null ? null : { value, error });
  return { name: figure, before: side(before), after: side(after) };
}

const Side = ({ run }) =>
  html`${run.name || "run"} (<${RunLink} id=${run.id} />${run.asOf && `, as of ${run.asOf}`}) <${RunState} run=${run} />`;

async function load({ names: [first, second] }) {
  const paths = [`runs/${first}`, `runs/${second}`, `runs/${first}/result`, `runs/${second}/result`];
  const [difference, before, after, ...results] = await Promise.all([
    get(`runs/${first}/diff/${second}`, { inWords: true }),
    ...paths.map((path) => get(path)),
  ]);
  return { difference, before, after, results, pairs: pairsOf(...results) };
}

export const ComparePage = loaded(load, ({ difference, before, after, results, pairs, me }) => {
  const columns = [["Figure", (pair) => pair.name], ...changeColumns];
  const listed =
    difference.figures.length < difference.figuresChanged
      ? `The largest ${whole(difference.figures.length)} of the`
      : "All";
  return html`
    <${Title} text="What changed" />
    <p>From <${Side} run=${before} /> to <${Side} run=${after} /></p>
    ${pairs.length > 0 && html`<p class="lead">${sentence(pairs[0])}</p>`}
    <p class="aside">${verdict(difference)}</p>
    <${Remarks} result=${results[0]} of="the earlier run" />
    <${Remarks} result=${results[1]} of="the later run" />
    <${Table} columns=${columns} rows=${pairs} empty="The two runs have no total in common." />
    ${difference.canWalk && html`<h2>Why</h2><${Walk} before=${before} after=${after} me=${me} />`}
    <h2>Inputs</h2>
    <${Table} columns=${inputColumns} rows=${difference.inputs} empty="They are the same." />
    ${
      difference.figures.length > 0 &&
      html`
      <details>
        <summary>${listed} ${whole(difference.figuresChanged)} figures that changed</summary>
        <${Table} columns=${columns} rows=${difference.figures.map(asPair)} />
      </details>`
    }`;
});
