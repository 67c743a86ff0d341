// `shock serve` on a store of its own, with the workspace "credit" and a key for each role in it.
import { execFileSync, spawn } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

const program = process.env.SHOCK ?? "./shock";

async function addressOf(server) {
  for await (const line of createInterface(server.stdout)) {
    if (line.startsWith("REST ")) return line.slice("REST ".length);
  }

  throw new Error("The server ended before it gave its address.");
}

export async function startServer(settings = {}) {
  const folder = mkdtempSync(join(tmpdir(), "shock-console-"));
  const store = ["--store", join(folder, "store")];
  const shock = (...words) =>
    execFileSync(program, words, { encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] }).trim();
  const keys = { operator: shock("keys", "create", "operations", "*:admin", ...store) };
  const signingKey = join(folder, "checkpoint.pem");
  const { privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  writeFileSync(signingKey, privateKey.export({ format: "pem", type: "pkcs8" }));
  const env = { ...process.env, SHOCK_CHECKPOINT_KEY: signingKey, ...settings };
  const options = { stdio: ["ignore", "pipe", "ignore"], env };
  const server = spawn(
    program,
    ["serve", "--http-port", "0", "--grpc-port", "0", "--require-token", ...store],
    options,
  );
  const address = await addressOf(server);

  // A GET if there is no body. Text is sent as it is, and anything else as JSON.
  async function call(key, path, body, workspace = "credit") {
    const headers = { Authorization: `Bearer ${key}`, "Shock-Workspace": workspace };
    const response = await fetch(`${address}/v1/${path}`, {
      headers,
      method: body ? "POST" : "GET",
      body: typeof body === "string" ? body : JSON.stringify(body),
    });
    if (!response.ok) throw new Error(await response.text());
    return JSON.parse((await response.text()).trim().split("\n").at(-1));
  }

  await call(keys.operator, "workspaces", { name: "credit", description: "Credit risk" }, "default");
  const holders = {
    analyst: ["modelling", "ANALYST"],
    approver: ["validation", "APPROVER"],
    auditor: ["audit", "AUDITOR"],
    both: ["desk", "ANALYST", "APPROVER"],
  };
  for (const [name, [holder, ...roles]] of Object.entries(holders)) {
    keys[name] = (await call(keys.operator, "keys", { holder, roles: roles.map((role) => `ROLE_${role}`) })).token;
  }

  async function stop() {
    server.kill();
    await once(server, "exit");
    rmSync(folder, { recursive: true });
  }

  return { address, keys, shock, call, stop };
}
