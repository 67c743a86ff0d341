// An analyst's quarter: jobs, data, schedules and comparisons.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { download, field, file, follow, look, menu, page, press, report, row, see, server, signIn } from "./browser.js";
import { bookJob, bookOf, compound, lateSchedule, loans, markup, night, quarter, runOf, runs } from "./quarter.js";

async function runText(text) {
  await follow("New job");
  await field("The job").fill(text);
  await press("Run");
}

test("it shows nothing without a valid token, and then who is signed in and what they may do", async () => {
  night.schedule = await lateSchedule();
  await field("API key or JWT").fill("wrong");
  await press("Sign in");
  await see("That token is not valid");
  await look("sign-in");
  await signIn(server.keys.analyst);
  await see("There is no saved job yet.");
  assert.match(await page.locator("header").innerText(), /credit\s+modelling\s+analyst/);
  assert.deepEqual(await menu(), ["Home", "Runs", "New job", "Saved jobs", "Data sets", "Schedules", "Exports"]);
  await page.goto(page.url().replace(/#.*/, "#/keys"));
  await see("This page needs a role in the workspace credit: admin.");
});

test("the editor starts from a starter, and marks each fault at its line", async () => {
  await follow("New job");
  await press("Use a starter");
  await field("Model").selectOption("A loan book, by CreditRisk+");
  await press("Replace the job");
  await page.getByText("my loan book").waitFor();
  await see("The job is valid.");
  const text = (await field("The job").inputValue())
    .replace("pd: 0.03", "pd: 3")
    .replace("variance: 0.6", "varience: 0.6");
  await field("The job").fill(text);
  const line = text.split("\n").findIndex((one) => one.includes("pd: 3")) + 1;
  await press(`Line ${line}`);
  assert.match(
    await field("The job").evaluate((area) => area.value.slice(area.selectionStart, area.selectionEnd)),
    /^.*pd: 3,.*$/,
  );
  assert.match((await page.locator(".faulty").allInnerTexts()).join("\n"), /varience[^]*pd: 3/);
  await look("editor");
  await page.reload();
  assert.equal(await field("The job").inputValue(), text);
});

test("a job with its table gives the command line's report, and a faulty table its file, line and field", async () => {
  await field("Or open a job, in YAML or JSON").setInputFiles("examples/loan-book.yaml");
  await field("The tables that it names").setInputFiles(file("loan-book.csv", loans.replace(",0.0025", ",lots")));
  await see("Uploaded: loan-book.csv");
  await press("Run");
  await see(/loan-book\.csv:4: \w+: 'lots' is not a number/);
  await field("The tables that it names").setInputFiles("examples/loan-book.csv");
  await page.getByRole("alert").waitFor({ state: "detached" });
  await press("Run");
  const { resultDigest } = JSON.parse(server.shock("run", "examples/loan-book.yaml", "--format", "json", "--no-store"));
  assert.ok((await report().innerText()).includes(resultDigest));
  assert.equal(JSON.parse(readFileSync(await download("↓ result.json"), "utf8")).resultDigest, resultDigest);
  await follow("Lineage");
  await row("loan-book.csv uploaded modelling");
  await look("lineage");
});

test("contributions are sorted, searched and drilled into", async () => {
  await follow("Contributions");
  await see("500 units.");
  await press("Unit");
  await page.locator("tbody tr:first-child", { hasText: "L0001" }).waitFor();
  await field("Name contains").fill("l049");
  await press("Search");
  await see("10 units.");
  await field("Name contains").fill("");
  await press("Search");
  await press("Part of expected shortfall");
  await field("By").selectOption("sector");
  await see("5 groups.");
  await look("groups");
  await press("construction");
  await see(`construction: ${loans.split(",construction,").length - 1} units.`);
  await look("contributions");
});

test("a long run shows its progress and can be cancelled", async () => {
  await runText(
    compound("Long", "method: simulation\nsimulation: {trials: 10000000}").replace("mean: 8}", "mean: 8000}"),
  );
  await see(/Step: simul\w+, \d+%/);
  await look("progress");
  await press("Cancel the run");
  await press("Cancel it");
  await page.locator("h1 .cancelled").waitFor();
});

test("a user's text stays text, and runs are filtered", async () => {
  await runText(compound(markup));
  assert.ok((await report().innerText()).includes(markup));
  assert.ok((await page.locator("h1").innerText()).includes(markup));
  await follow("Runs");
  await page.getByRole("cell", { name: markup, exact: true }).waitFor();
  assert.equal(await page.locator("img, b").count(), 0);
  await field("State").selectOption("cancelled");
  await press("Filter");
  await page.getByRole("cell", { name: markup }).waitFor({ state: "detached" });
  await row(/Long/);
  assert.equal(await page.locator("tbody tr").count(), 1);
});

test("a data set and a job are saved, and the job is run for a date", async () => {
  await follow("Data sets");
  await press("Save a version");
  await field("Data set").fill("loans");
  await field("Table").setInputFiles(file("loans.csv", bookOf(400)));
  await field("As of").fill("2025-12-31");
  await press("Save");
  await see("Saved as loans@1.");
  assert.equal(readFileSync(await download("Download loans@1"), "utf8"), bookOf(400));
  await look("data-sets");

  await follow("New job");
  await field("The job").fill(bookJob);
  await press("Save as…");
  await field("Name").fill("loan-book");
  await press("Save");
  await press("Run loan-book");
  await field("As of").fill("2025-12-31");
  await press("Run it");
  await report().waitFor();
  runs.december = page.url().split("/").at(-1);
  await follow("Saved jobs");
  await row(/loan-book 1 modelling/);
  await look("saved-jobs");
  await follow("Edit loan-book@1");
  assert.equal(await field("The job").inputValue(), bookJob);
});

test("a schedule is made, shown with its next firings, paused, edited and retired", async () => {
  await follow("Schedules");
  await press("New schedule");
  await field("Name").fill("quarterly");
  await field("When, as cron").fill("0 7 * 1,4,7,10 *");
  await field("Time zone").fill("Europe/Zurich");
  await field("Only on the month's working day").fill("3");
  await field("As of").selectOption("the last month's end");
  await look("new-schedule");
  await press("Save");
  await see("It has not fired yet.");
  assert.equal(await page.locator("tbody tr").count(), 5);
  await look("firings");
  await follow("Schedules");
  await press("Pause quarterly");
  await row(/working day 3 Europe\/Zurich paused/);
  await look("schedules");
  await follow("quarterly");
  await press("Edit");
  await field("Hours to wait for that date's data").fill("48");
  await press("Save");
  await see("up to 48 hours");
  await see("working day 3");
  await press("Retire");
  await press("Retire it");
  await page.locator("h1 .retired").waitFor();
});

test("the home has each job's official and latest capital, its trend, and what awaits approval", async () => {
  runs.march = await quarter("2026-03-31", bookOf(450));
  runs.june = await quarter("2026-06-30", bookOf(440));
  runs.september = await quarter("2026-09-30", bookOf(500, 0.05), server.keys.both);
  await server.call(server.keys.analyst, "jobs/liability", {
    input: { text: compound("Liability", "capital: {presets: [solvencyII]}") },
  });
  const rough = compound("Rough", "method: simulation\nsimulation: {trials: 2000}");
  await server.call(server.keys.analyst, "jobs/rough", { input: { text: rough } });
  const approved = [
    await runOf("rough", "2026-09-30"),
    runs.december,
    runs.march,
    runs.june,
    await runOf("liability", "2026-09-30"),
  ];
  for (const id of approved) await server.call(server.keys.approver, `runs/${id}:approve`, {});
  await follow("Home");
  const card = page.getByRole("region", { name: "loan-book" });
  assert.match(
    await card.innerText(),
    /Official\s+[\d,]+[^]*as of 2026-06-30\s+approved by validation\s+Latest[^]*as of 2026-09-30[^]*\+\d+\.\d% on the official/,
  );
  assert.match(await card.getByRole("img").getAttribute("aria-label"), /(official; .*){3}2026-09-30: [\d,]+$/);
  await row(/loan-book@1 2026-09-30 modelling/);
  assert.match(await page.getByRole("region", { name: "rough" }).innerText(), /as of 2026-09-30 \d warning/);
  await look("home");
  await follow("loan-book");
  await row(/2025-12-31 approved/);
  await look("saved-job");
});

test("two runs are compared in words, with the walk", async () => {
  await follow("Runs");
  await field(`Compare ${runs.september}`).check();
  await field(`Compare ${runs.june}`).check();
  await look("runs");
  await press("Compare the two ticked");
  await see(
    /Basel economic capital \(value at risk at 99\.9% less the mean\) rose by \d+\.\d%, from [\d,]+ to [\d,]+\./,
  );
  await press("Work out the walk");
  await row(/New loans \+[\d,]+ 60 borrowers/);
  await look("compare");
  await page.getByText("figures that changed").click();
  await row(/^Basel economic capital, construction: allocated/);
  await look("compare-all");
});
