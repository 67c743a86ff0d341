import { get, getAll, post } from "../api.js";
import { duration, time, words } from "../format.js";
import { Action, Confirm, More } from "../forms.js";
import { loaded, Problem, Title, usePages, Warnings } from "../loading.js";
import { Badge, Facts, JobLink, Table } from "../parts.js";
import { html } from "../ui.js";
import { asOfRules, missedPolicies, ScheduleForm } from "./schedule-form.js";

function Outcome({ firing }) {
  if (!firing.runId) return html`<${Badge} text=${words(firing.outcome)} />`;
  return html`${words(firing.outcome)} · <a href="#/run/${firing.runId}"><${Badge} text=${words(firing.runState)} /></a>`;
}

const When = ({ schedule }) =>
  html`<code>${schedule.cron}</code>${schedule.workingDay ? `, working day ${schedule.workingDay}` : ""}`;

function PauseButton({ schedule, done }) {
  const label = schedule.paused ? "Resume" : "Pause";
  return html`
    <${Action}
      label=${label}
      name="${label} ${schedule.name}"
      run=${() => post(`schedules/${schedule.name}:${label.toLowerCase()}`).then(done)}
    />`;
}

async function load() {
  const [schedules, entries] = await Promise.all([
    getAll("schedules", "schedules"),
    getAll("catalog", "entries", { kind: "ENTRY_KIND_JOB" }),
  ]);
  return { schedules, jobs: [...new Set(entries.map((entry) => entry.name))].sort() };
}

export const SchedulesPage = loaded(load, ({ schedules, jobs, me, reload }) => {
  const columns = [
    ["Schedule", (one) => html`<a href="#/schedule/${one.name}">${one.name}</a>`],
    ["Saved job", (one) => html`<${JobLink} name=${one.job} />`],
    ["When", (one) => html`<${When} schedule=${one} />`],
    ["Zone", (one) => one.timeZone],
    ["Next (UTC)", (one) => (one.paused ? "paused" : time(one.nextFiring?.dueTime)), "tight"],
    ["Last firing", (one) => one.lastFiring && html`<${Outcome} firing=${one.lastFiring} />`],
    me.is("analyst", "admin") && ["", (one) => html`<${PauseButton} schedule=${one} done=${reload} />`, "actions"],
  ];
  const opened = (saved) => (location.hash = `#/schedule/${saved.name}`);
  return html`
    <${Title} text="Schedules" />
    <p class="aside">A schedule runs a saved job at set times, in the name of whoever last saved it.</p>
    ${
      me.is("analyst") &&
      jobs.length > 0 &&
      html`
      <div class="row"><${ScheduleForm} label="New schedule" kind="primary" jobs=${jobs} saved=${opened} /></div>`
    }
    <${Table} columns=${columns} rows=${schedules} empty="There is no schedule yet." />`;
});

function Past({ name, me }) {
  const list = usePages(`schedules/${name}/firings`, "firings", {});
  const mayRetry = (firing) => /FAILED|SKIPPED/.test(firing.outcome) || /FAILED|CANCELLED/.test(firing.runState);
  const retry = (firing) => post(`schedules/${name}:retry`, { dueTime: firing.dueTime }).then(list.reload);
  const columns = [
    ["Due (UTC)", (firing) => time(firing.dueTime), "tight"],
    ["As of", (firing) => firing.asOf, "tight"],
    ["Outcome", (firing) => html`<${Outcome} firing=${firing} />`, "tight"],
    ["Why", (firing) => firing.failure || firing.note],
    me.is("analyst") && [
      "",
      (firing) => mayRetry(firing) && html`<${Action} label="Retry" run=${() => retry(firing)} />`,
      "actions",
    ],
  ];
  return html`
    <${Problem} error=${list.error} />
    <${Table} columns=${columns} rows=${list.items} empty="It has not fired yet." />
    <${More} list=${list} />`;
}

async function loadOne({ names: [name] }) {
  const [{ jobs }, schedules, next] = await Promise.all([
    load(),
    getAll("schedules", "schedules", { showRetired: true }),
    get(`schedules/${name}/next`, { count: 5 }),
  ]);
  return { schedule: schedules.find((one) => one.name === name), jobs, next: next.firings };
}

export const FiringsPage = loaded(loadOne, ({ schedule, jobs, next, me, reload }) => {
  const { name, paused, retired } = schedule;
  const facts = [
    ["Saved job", html`<${JobLink} name=${schedule.job} />`],
    ["When", html`<${When} schedule=${schedule} />`],
    ["Zone", schedule.timeZone],
    ["Holidays", schedule.calendar?.market],
    ["As of", asOfRules.find(([rule]) => rule === schedule.asOf)?.[1]],
    ["Waits for data", schedule.waitForData && `up to ${duration(schedule.waitForData)}`],
    ["If missed", missedPolicies.find(([policy]) => policy === schedule.missed)?.[1]],
    ["Last changed by", schedule.savedBy],
  ];
  return html`
    <${Title} text="Schedule ${name}">
      ${(paused || retired) && html`<${Badge} text=${retired ? "retired" : "paused"} />`}
    <//>
    <${Facts} facts=${facts} />
    <${Warnings} texts=${schedule.warnings} />
    ${
      !retired &&
      me.is("analyst", "admin") &&
      html`
      <div class="row">
        ${me.is("analyst") && html`<${ScheduleForm} label="Edit" schedule=${schedule} jobs=${jobs} saved=${reload} />`}
        <${PauseButton} schedule=${schedule} done=${reload} />
        <${Confirm}
          label="Retire"
          verb="Retire it"
          title="Retire ${name}?"
          send=${() => post(`schedules/${name}:retire`).then(reload)}
        >
          <p>It will never be due again. Its past firings stay.</p>
        <//>
      </div>`
    }
    <h2>To come</h2>
    <${Table} columns=${[
      ["Due (UTC)", (firing) => time(firing.dueTime)],
      ["As of", (firing) => firing.asOf],
    ]} rows=${next} empty="Nothing is due." />
    <h2>Past</h2>
    <${Past} name=${name} me=${me} />`;
});
