import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, afterEach, before, test } from "node:test";
import { chromium } from "playwright-core";
import { startServer } from "./server.js";

const markup = `<img src=x onerror="document.title='broken'"> & <b>bold</b>`;
const problems = [];
let server, browser, page, loanBook;

const see = (text) => page.getByText(text).first().waitFor();
const press = (name) => page.getByRole("button", { name, exact: true }).click();
const follow = (name) => page.getByRole("link", { name, exact: true }).click();
const report = () => page.frameLocator("iframe").locator("body");
const screenshot = (name) => page.screenshot({ path: `artifacts/screenshots/${name}.png`, fullPage: true });
const file = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
const compound = (name, extra = "") => `name: ${JSON.stringify(name)}\n${extra}\n${readFileSync("cli/Starters/collective.yaml", "utf8").replace(/^(name|method|simulation):.*$/gm, "")}`;

async function signIn(key) {
  await page.getByLabel("API key or JWT").fill(key);
  await press("Sign in");
}

async function submit(job, tables = []) {
  await follow("Submit a job");
  await page.getByLabel("The job, in YAML or JSON").setInputFiles(job);
  await page.getByLabel("The tables that it names").setInputFiles(tables);
  await press("Run");
}

before(async () => {
  server = await startServer();
  // Chromium's sandbox does not start as root, which is who builds in most containers.
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, chromiumSandbox: process.getuid() !== 0 });
  page = await browser.newPage({ viewport: { width: 1150, height: 500 } });
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.text().includes("Content Security Policy") && problems.push(message.text()));
  page.on("request", (request) => request.url().includes(server.address) || request.url().startsWith("data:") || problems.push(request.url()));
  await page.goto(server.address);
});

afterEach(() => assert.deepEqual(problems.splice(0), []));

after(async () => {
  await browser?.close();
  await server?.stop();
});

test("it shows nothing without a valid token", async () => {
  await signIn("wrong");
  await see("That token is not valid.");
  await screenshot("sign-in");
  await signIn(server.keys.analyst);
  await see("There are no such runs.");
});

test("a faulty table is refused with its file, line and field", async () => {
  const lines = readFileSync("examples/loan-book.csv", "utf8").split("\n");
  lines[3] = lines[3].replace(/,0\.\d+,/, ",lots,");
  await submit("examples/loan-book.yaml", [file("loan-book.csv", lines.join("\n"))]);
  await see(/loan-book\.csv:4: \w+: 'lots' is not a number/);
  await screenshot("submit");
});

test("a job with its table gives the command line's report", async () => {
  await submit("examples/loan-book.yaml", ["examples/loan-book.csv"]);
  const { resultDigest } = JSON.parse(server.shock("run", "examples/loan-book.yaml", "--format", "json"));
  assert.ok((await report().innerText()).includes(resultDigest));
  loanBook = page.url();
  await screenshot("run");

  const [download] = await Promise.all([page.waitForEvent("download"), press("↓ result.json")]);
  assert.equal(JSON.parse(readFileSync(await download.path(), "utf8")).resultDigest, resultDigest);
});

test("the lineage names the inputs and steps", async () => {
  await follow("Lineage");
  await page.getByRole("cell", { name: "loan-book.csv" }).waitFor();
  assert.match(await page.locator("main").innerText(), /Steps[^]*analy[^]*The resolved job/);
  await screenshot("lineage");
});

test("a user's text stays text", async () => {
  await submit(file("job.yaml", compound(markup)));
  assert.ok((await report().innerText()).includes(markup));
  assert.ok((await page.locator("h1").innerText()).includes(markup));
  await follow("Runs");
  await page.getByRole("cell", { name: markup, exact: true }).waitFor();
  assert.equal(await page.locator("img, b").count(), 0);
});

test("a long run shows its progress and can be cancelled", async () => {
  await submit(file("job.yaml", compound("Long", "method: simulation\nsimulation: {trials: 1000000000}")));
  await see(/Step: simul\w+, \d+%/);
  await screenshot("progress");
  await press("Cancel the run");
  await page.locator("h1 .cancelled").waitFor();
  assert.equal(await page.locator("iframe").count(), 0);
});

test("runs are filtered and compared", async () => {
  await submit(file("job.yaml", compound("More claims").replace("mean: 120", "mean: 130")));
  await report().waitFor();
  await follow("Runs");
  await page.getByRole("cell", { name: "Long" }).waitFor();
  await screenshot("runs");
  await page.getByLabel("State").selectOption("succeeded");
  await press("Filter");
  await page.getByRole("cell", { name: "Long" }).waitFor({ state: "detached" });
  assert.equal(await page.locator("tbody tr").count(), 4);
  await page.getByRole("checkbox").nth(0).check();
  await page.getByRole("checkbox").nth(1).check();
  await press("Compare the two ticked");
  await page.getByRole("row", { name: /negativeBinomial\.mean 120 130/ }).waitFor();
  await screenshot("compare");
});

test("a schedule is shown with its next firings, and paused", async () => {
  server.shock("jobs", "save", "capital", "examples/loan-book.yaml");
  server.shock("schedules", "save", "quarterly", "--job", "capital", "--cron", "@quarterEnd", "--zone", "Europe/Zurich");
  await follow("Schedules");
  await see("Europe/Zurich");
  await screenshot("schedules");
  await follow("quarterly");
  await see("It has not fired yet.");
  assert.equal(await page.locator("tbody tr").count(), 5);
  await screenshot("firings");
  await follow("Schedules");
  await press("Pause");
  await page.getByRole("cell", { name: "paused" }).waitFor();
});

test("only an approver approves", async () => {
  await page.goto(loanBook);
  await press("Approve");
  assert.match(await page.getByRole("alert").innerText({ timeout: 60_000 }), /approver/);
  await press("Sign out");
  await signIn(server.keys.approver);
  await page.getByLabel("Comment").fill(markup);
  await press("Approve");
  await see("Approved by validation");
  assert.ok((await page.locator("main").innerText()).includes(markup));
});
