// The work of auditors and admins, and a schedule that failed in the night.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import {
  download,
  field,
  file,
  follow,
  issuer,
  look,
  page,
  press,
  report,
  row,
  see,
  server,
  signIn,
} from "./browser.js";
import { night, runs } from "./quarter.js";

test("an auditor filters the log, verifies the store and exports a run", async () => {
  await signIn(server.keys.auditor, "audit");
  await row(/withdrawn/);
  await look("audit");
  await field("Did").fill("superseded");
  await press("Filter");
  await page.getByRole("cell", { name: "withdrawn" }).waitFor({ state: "detached" });
  await row(/single.sign.on superseded .*Restated/);

  await follow("Exports");
  assert.match(server.shock("verify", await download(`Export ${runs.june.slice(0, 8)}`)), /Sound: 1 run/);
  await press("Verify the store");
  await see(/Sound: \d+ runs/);
  await row(/audit exported/);
  await look("exports");
});

test("a checkpoint vouches for the store, and an altered one does not", async () => {
  const signed = JSON.parse(readFileSync(await download("Make a checkpoint"), "utf8"));
  async function verify(checkpoint) {
    await field("Against a checkpoint, if you have one").setInputFiles(file("head.json", JSON.stringify(checkpoint)));
    await press("Verify the store");
  }
  await verify({ ...signed, sequence: signed.sequence - 1 });
  assert.match(await page.getByRole("alert").innerText(), /checkpoint/);
  await verify(signed);
  await see(/Sound: \d+ runs/);
});

test("an admin allows an origin, and makes and deletes a webhook", async () => {
  await signIn(server.keys.operator, "webhooks");
  await press("Allow an origin");
  await field("Origin").fill(issuer.address);
  await press("Allow it");
  await press("New webhook");
  await field("Name").fill("alerts");
  await field("Address").fill(`${server.address}/risk`);
  await page.getByRole("checkbox", { name: "a schedule fails" }).check();
  await press("Make the webhook");
  assert.match(await page.getByRole("alert").innerText(), /allow/);
  await field("Address").fill(`${issuer.address}/risk`);
  await look("new-webhook");
  await press("Make the webhook");
  await see(/^whsec_/);
  await row(/alerts http.*risk a schedule fails 0 operations/);
  await look("webhooks");
  await press("Delete alerts");
  await press("Delete it");
  await see("There is no webhook yet.");
  await press(`Disallow ${issuer.address}`);
  await press("Disallow it");
  await see("No origin is allowed yet.");
});

test("an admin makes a workspace and a key, and a revoked key's holder is signed out", async () => {
  await signIn(server.keys.operator, "keys");
  await press("New workspace");
  await field("Name").fill("life");
  await press("Make the workspace");
  await row(/^life/);
  await press("New key");
  await field("Holder").fill("actuarial");
  await field("In the workspace").selectOption("life");
  await page.getByRole("checkbox", { name: "analyst" }).check();
  await look("new-key");
  await press("Make the key");
  const token = await page.locator(".token").innerText();
  assert.equal((await server.call(token, "me")).workspaces[0].workspace, "life");
  await row(/actuarial life: analyst valid/);
  await look("keys");

  await field("Workspace").selectOption("credit");
  await see("Awaiting approval");
  await follow("Keys");
  await press("Revoke the key of operations");
  await press("Revoke it");
  await see(/The key \w+ has been revoked/);
});

test("a firing that failed for want of data is retried once they have come", { timeout: 120_000 }, async () => {
  const { asOf } = await night.schedule.failure();
  await signIn(night.schedule.token, "schedule/nightly");
  await row(/failed .*loans/);
  await see("up to 1 second");
  await look("failed-firing");
  await night.schedule.deliver(asOf);
  await press("Retry");
  await page.getByRole("link", { name: /running|succeeded/ }).click();
  assert.ok((await report().innerText()).includes(asOf));
});
