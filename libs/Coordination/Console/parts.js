// What several pages show.
import { amount, count, plusMinus, shortId, words } from "./format.js";
import { Warnings } from "./loading.js";
import { html } from "./ui.js";

// A column is its title, its cell for a row, and perhaps a class: number, or tight for one that must not wrap.
export function Table({ columns, rows, empty = "There are none." }) {
  if (!rows) return null;
  if (rows.length === 0) return html`<p class="aside">${empty}</p>`;
  const shown = columns.filter(Boolean);
  return html`
    <div class="scroll">
      <table>
        <thead>
          <tr>
            ${shown.map(
              ([title, , kind, order]) => html`
              <th scope="col" class=${kind} aria-sort=${order}>${title}</th>`,
            )}
          </tr>
        </thead>
        <tbody>
          ${rows.map(
            (row) => html`
            <tr>${shown.map(([, cell, kind]) => html`<td class=${kind}>${cell(row)}</td>`)}</tr>`,
          )}
        </tbody>
      </table>
    </div>`;
}

// Pairs of a name and its value. Those with no value are left out.
export const Facts = ({ facts }) =>
  html`
    <dl>
      ${facts.filter(([, value]) => value).map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}
    </dl>`;

export const Badge = ({ text }) => html`<span class="badge ${text}">${text}</span>`;

export function RunState({ run }) {
  if (run.state !== "RUN_STATE_SUCCEEDED") return html`<${Badge} text=${run.queued ? "queued" : words(run.state)} />`;

  // Most runs of no saved job are trials, which nobody is going to decide on.
  const isReviewed = run.decisions.length > 0 || run.savedJob;
  return html`<${Badge} text=${isReviewed ? words(run.approvalState) : "succeeded"} />`;
}

export const RunLink = ({ id }) => html`<a href="#/run/${id}"><code>${shortId(id)}</code></a>`;

export const JobLink = ({ name }) => name && html`<a class="job" href="#/job/${name.split("@")[0]}">${name}</a>`;

export const Amount = ({ figure }) =>
  html`${amount(figure)}${figure && plusMinus(figure) && html`${" "}<small>${plusMinus(figure)}</small>`}`;

export const Digest = ({ digest }) => html`<code title=${digest}>${digest.slice(0, 12)}</code>`;

export const Doubts = ({ warnings }) =>
  warnings.length > 0 &&
  html`${" "}<span class="badge doubt" title=${warnings.join("\n")}>${count(warnings.length, "warning")}</span>`;

// These say how a figure was computed, and put none in doubt.
const noteCodes = ["simulated", "fewLosses"];

const Folded = ({ texts, noun, of, kind }) =>
  texts.length > 0 &&
  html`
    <details class=${kind}>
      <summary>${count(texts.length, noun)} of ${of}</summary>
      ${texts.map((text) => html`<p>${text}</p>`)}
    </details>`;

// Wherever a run's figures are shown apart from its report.
export function Remarks({ result, of = "this run" }) {
  const notes = result.warningDetails.filter(({ code }) => noteCodes.includes(code)).map(({ text }) => text);
  const warnings = result.warnings.filter((text) => !notes.includes(text));
  return html`
    <${Folded} texts=${warnings} noun="warning" of=${of} kind="warning" />
    <${Folded} texts=${notes} noun="note" of=${of} kind="aside" />`;
}

// For a run that the server warned of as it took it, say for data of another date.
export const Started = ({ run }) =>
  run && html`<p role="status">Run <${RunLink} id=${run.id} /> has started.</p><${Warnings} texts=${run.warnings} />`;
