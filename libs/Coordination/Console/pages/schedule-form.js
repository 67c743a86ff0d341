import { post } from "../api.js";
import { Choice, Confirm, Field } from "../forms.js";
import { html } from "../ui.js";

const secondsPerHour = 3600;
const commonTimes = {
  "@quarterEnd": "each quarter's last day, 18:00",
  "@monthEnd": "each month's last day, 18:00",
  "@yearEnd": "31 December, 18:00",
  "0 6 * * *": "each day, 06:00",
};
export const missedPolicies = [
  ["MISSED_POLICY_CATCH_UP", "run it late"],
  ["MISSED_POLICY_SKIP", "skip it"],
];

export const asOfRules = [
  ["AS_OF_RULE_DUE_DATE", "the day it is due"],
  ["AS_OF_RULE_PREVIOUS_DAY", "the day before"],
  ["AS_OF_RULE_PREVIOUS_WORKING_DAY", "the working day before"],
  ["AS_OF_RULE_PREVIOUS_MONTH_END", "the last month's end"],
];

const waitHours = (schedule) => parseFloat(schedule.waitForData ?? "0") / secondsPerHour || "";

// What the form does not show, such as a list of holidays, stays as it was.
function changed(schedule, { market, workingDay, hours, ...plain }) {
  return {
    ...schedule,
    ...plain,
    calendar: market || schedule.calendar ? { ...schedule.calendar, market } : null,
    workingDay: Number(workingDay),
    waitForData: Number(hours) ? `${Math.round(hours * secondsPerHour)}s` : null,
  };
}

export function ScheduleForm({ label, kind, schedule = {}, jobs, saved }) {
  const save = async (values) => saved(await post("schedules", { schedule: changed(schedule, values) }));
  const choices = [...new Set([...jobs, schedule.job].filter(Boolean))].map((job) => [job, job]);
  return html`
    <${Confirm}
      label=${label}
      kind=${kind}
      verb="Save"
      title=${schedule.name ? `Edit ${schedule.name}` : "New schedule"}
      send=${save}
    >
      <div class="pairs">
        <${Field} label="Name" name="name" required readonly=${Boolean(schedule.name)} value=${schedule.name} />
        <${Choice} label="Saved job" name="job" options=${choices} value=${schedule.job} />
        <${Field}
          label="When, as cron"
          name="cron"
          required
          list="times"
          value=${schedule.cron}
          placeholder="@quarterEnd"
        />
        <${Field}
          label="Time zone"
          name="timeZone"
          required
          value=${schedule.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone}
        />
        <${Field}
          label="Only on the month's working day"
          name="workingDay"
          type="number"
          value=${schedule.workingDay || ""}
          placeholder="3, or -1 for the last"
        />
        <${Choice} label="Holidays" name="market" options=${[
          ["", "no market's"],
          ["TARGET", "TARGET, the euro's"],
        ]} value=${schedule.calendar?.market} />
        <${Choice} label="As of" name="asOf" options=${asOfRules} value=${schedule.asOf} />
        <${Field}
          label="Hours to wait for that date's data"
          name="hours"
          type="number"
          min="0"
          step="any"
          value=${waitHours(schedule)}
        />
        <${Choice} label="If a time is missed" name="missed" options=${missedPolicies} value=${schedule.missed} />
      </div>
      <datalist id="times">
        ${Object.entries(commonTimes).map(([cron, meaning]) => html`<option value=${cron}>${meaning}</option>`)}
      </datalist>
    <//>`;
}
