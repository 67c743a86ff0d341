// Chromium on a laptop's screen, and the steps that the tests take in it.
import assert from "node:assert/strict";
import { after, afterEach, before } from "node:test";
import { chromium } from "playwright-core";
import { startIssuer } from "./issuer.js";
import { startServer } from "./server.js";

const mostTabs = 80;
const problems = [];
let browser;
export let issuer, server, page;

before(async () => {
  issuer = await startIssuer({ sub: "single.sign.on", groups: ["Model Validation", "Network Admin"] });
  server = await startServer({
    SHOCK_OIDC_ISSUER: issuer.address,
    SHOCK_OIDC_AUDIENCE: "shock",
    SHOCK_OIDC_CLIENT_ID: "console",
    SHOCK_OIDC_GROUP_ROLES: JSON.stringify({ "Model Validation": ["credit:approver"] }),
  });

  // Chromium's sandbox does not start as root, which is who builds in most containers.
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM, chromiumSandbox: process.getuid() !== 0 });
  page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.text().includes("Content Security Policy") && problems.push(message.text()));
  page.on(
    "request",
    (request) =>
      [server.address, issuer.address, "data:", "blob:"].some((start) => request.url().startsWith(start)) ||
      problems.push(request.url()),
  );
  await page.goto(server.address);
});

afterEach(() => assert.deepEqual(problems.splice(0), []));

after(async () => {
  await browser?.close();
  await server?.stop();
  issuer?.stop();
});

export const see = (text) => page.getByText(text).first().waitFor();
export const button = (name) => page.getByRole("button", { name, exact: true });
export const press = (name) => button(name).click();
export const follow = (name) => page.getByRole("link", { name, exact: true }).first().click();
export const field = (label) => page.getByLabel(label, { exact: true }).last();
export const row = (name) => page.getByRole("row", { name }).first().waitFor();
export const report = () => page.frameLocator("iframe").locator("body");
export const menu = () => page.getByRole("navigation", { name: "Pages" }).getByRole("link").allInnerTexts();
export const file = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });

export async function signOut() {
  if (await button("Sign out").count()) await Promise.all([page.waitForEvent("load"), press("Sign out")]);
}

export async function signIn(key, place = "") {
  await signOut();
  await page.goto(`${server.address}/#/${place}`);
  await field("API key or JWT").fill(key);
  await press("Sign in");
  await button("Sign out").waitFor();
}

export async function download(name) {
  const [saved] = await Promise.all([page.waitForEvent("download"), press(name)]);
  return saved.path();
}

export async function tabTo(target) {
  await target.waitFor();
  for (let tabs = 0; !(await target.evaluate((element) => element === document.activeElement)); tabs++) {
    assert.ok(tabs < mostTabs, "The Tab key does not reach it.");
    await page.keyboard.press("Tab");
  }
}

// Keeps a picture of the page, and checks that nothing on it is cut off or has no name.
export async function look(name) {
  await page.getByText("Loading…").first().waitFor({ state: "detached" });
  const faults = await page.evaluate(() => [
    ...[document.documentElement, ...document.querySelectorAll(".scroll, dialog")]
      .filter((box) => box.scrollWidth > box.clientWidth + 1)
      .map((box) => `clipped: ${box.innerText.slice(0, 60)}`),
    ...[...document.querySelectorAll("input, select, textarea, button")]
      .filter((control) => !(control.ariaLabel || control.labels.length || control.textContent))
      .map((control) => control.outerHTML),
    ...(document.querySelector("main").innerText.match(/\b(undefined|NaN|null|false)\b.{0,30}|\[object/g) ?? []),
  ]);
  await page.screenshot({
    path: `artifacts/screenshots/${name}.png`,
    fullPage: !(await page.locator("dialog").count()),
  });
  assert.deepEqual(faults, []);
}
