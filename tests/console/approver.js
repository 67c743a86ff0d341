// Decisions on runs, and single sign-on.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  button,
  field,
  follow,
  issuer,
  look,
  menu,
  page,
  press,
  report,
  row,
  see,
  server,
  signIn,
  signOut,
  tabTo,
} from "./browser.js";
import { markup, runOf, runs } from "./quarter.js";

test("an input's author is not offered the approval, but may reject", async () => {
  await signIn(server.keys.both, `run/${await runOf("loan-book", "2026-09-30")}`);
  await see("You uploaded loans@4, so someone else must approve it.");
  assert.equal(await button("Approve").count(), 0);
  await press("Reject");
  await field("Why").fill("Run twice.");
  await press("Reject it");
  await page.locator("h1 .rejected").waitFor();
});

test("an approver signs in through OIDC, and approves by keyboard after a confirmation", async () => {
  await signOut();
  await tabTo(button("Sign in with single sign-on"));
  await page.keyboard.press("Enter");
  await tabTo(page.getByRole("link", { name: "Review" }));
  assert.deepEqual(await menu(), ["Home", "Runs", "Saved jobs", "Data sets", "Schedules"]);
  await page.keyboard.press("Enter");
  await tabTo(button("Approve"));
  await report().waitFor();
  await look("run");
  await page.keyboard.press("Enter");
  await see("It becomes the official figure of loan-book for 2026-09-30.");
  await look("approve");
  await page.keyboard.press("Escape");
  await page.locator("dialog").waitFor({ state: "detached" });
  assert.equal((await server.call(server.keys.auditor, "jobs/loan-book/official")).id, runs.june);
  await page.keyboard.press("Enter");
  await field("Comment").waitFor();
  await page.keyboard.type(markup);
  await page.keyboard.press("Enter");
  await see("Approved by single.sign.on");
  assert.ok((await page.locator(".decision").innerText()).includes(markup));
  assert.equal((await server.call(server.keys.auditor, "jobs/loan-book/official")).id, runs.september);
});

test("a second run of the date supersedes the first, and its approval can be withdrawn", async () => {
  await page.goto(page.url().replace(runs.september, await runOf("loan-book", "2026-09-30")));
  await press("Approve in its place");
  await field("Why").fill("Restated.");
  await press("Supersede it");
  await press("Withdraw the approval");
  await field("Why").fill("Too early.");
  await press("Withdraw it");
  await page.locator("h1 .withdrawn").waitFor();
  assert.equal(
    (await server.call(server.keys.auditor, `runs/${runs.september}`)).approvalState,
    "APPROVAL_STATE_SUPERSEDED",
  );
});

test("an OIDC token is renewed when it is due or refused, until the issuer ends the session", async () => {
  const held = () => page.evaluate(() => JSON.parse(sessionStorage.getItem("renewal")).secret);
  const expire = () => page.evaluate((old) => sessionStorage.setItem("token", old), issuer.expiredToken());
  const secrets = new Set([await held()]);
  await page.evaluate(() =>
    sessionStorage.setItem("renewal", sessionStorage.getItem("renewal").replace(/"due":[\d.]+/, '"due":1')),
  );
  await follow("Schedules");
  await see("There is no schedule yet.");
  secrets.add(await held());

  // This page makes several calls at once.
  await expire();
  await page.goto(page.url().replace(/#.*/, `#/compare/${runs.march}/${runs.june}`));
  await see("What changed");
  assert.equal(secrets.add(await held()).size, 3);

  issuer.endSessions();
  await expire();
  await follow("Saved jobs");
  await press("Sign in with single sign-on");
  await row(/loan-book 1 modelling/);
});

test("a sign-in that this tab did not start is refused", async () => {
  await signOut();
  await page.goto(`${server.address}/?code=planted&state=planted`);
  await see("That sign-in was not started here.");
});
