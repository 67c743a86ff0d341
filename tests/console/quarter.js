// The jobs and books that the tests use, and the work that goes on through the API.
import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { server } from "./browser.js";

const minuteAndMargin = 65_000;

export const markup = `<img src=x onerror="document.title='broken'"> & <b>bold</b>`;

// What a test leaves for later ones.
export const runs = {};
export const night = {};

export const loans = readFileSync("examples/loan-book.csv", "utf8");

// A coarse loss unit keeps its many runs short.
export const bookJob = readFileSync("examples/loan-book.yaml", "utf8")
  .replace("{file: loan-book.csv}", "{dataSet: loans}")
  .replace("lossUnit: 10000", "lossUnit: 100000")
  .concat("capital: {presets: [baselEconomic], standAloneBy: sector}\n");
export const compound = (name, extra = "") =>
  `name: ${JSON.stringify(name)}\n${extra}\n${readFileSync("cli/Starters/collective.yaml", "utf8").replace(/^(name|method|simulation):.*$/gm, "")}`;

// The book as it was when it had so many loans, with the PD of the rating B as given.
export const bookOf = (count, pd = 0.042) =>
  `${loans
    .split("\n")
    .slice(0, count + 1)
    .join("\n")
    .replaceAll(",0.042", `,${pd}`)}\n`;

export async function runOf(saved, asOf) {
  const { id } = await server.call(server.keys.analyst, "runs", { input: { saved }, asOf });
  return (await server.call(server.keys.analyst, `runs/${id}/watch`)).id;
}

export async function quarter(asOf, book, key = server.keys.analyst) {
  const { digest } = await server.call(key, "tables", book);
  await server.call(key, "dataSets/loans", { digest, asOf });
  return runOf("loan-book", asOf);
}

// A schedule in the default workspace that fires once, within a minute, and fails for want of that day's data.
export async function lateSchedule() {
  const analyst = { holder: "night", roles: ["ROLE_ANALYST"] };
  const { token } = await server.call(server.keys.operator, "keys", analyst, "default");
  const call = (path, body) => server.call(token, path, body, "default");
  const { digest } = await call("tables", bookOf(20));
  const deliver = (asOf) => call("dataSets/loans", { digest, asOf });
  await deliver("2020-12-31");
  await call("jobs/loan-book", { input: { text: bookJob } });
  const due = new Date(Date.now() + minuteAndMargin);
  const cron = `${due.getUTCMinutes()} ${due.getUTCHours()} * * *`;
  const schedule = { name: "nightly", job: "loan-book", cron, timeZone: "UTC", waitForData: "1s" };
  await call("schedules", { schedule });

  async function failure() {
    for (;;) {
      const [firing] = (await call("schedules/nightly/firings")).firings;
      if (firing?.outcome === "FIRING_OUTCOME_FAILED") return firing;
      await setTimeout(500);
    }
  }
  return { token, deliver, failure };
}
