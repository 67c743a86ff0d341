// `shock serve` on a store of its own, with keys for an analyst and an approver.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

export async function startServer() {
  const folder = mkdtempSync(join(tmpdir(), "shock-console-"));
  const store = ["--store", join(folder, "store")];
  const shock = (...words) => execFileSync("./shock", [...words, ...store], { encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] }).trim();
  const keys = { analyst: shock("keys", "create", "pricing", "analyst"), approver: shock("keys", "create", "validation", "approver") };
  const process = spawn("./shock", ["serve", "--http-port", "0", "--grpc-port", "0", "--require-token", ...store], { stdio: ["ignore", "pipe", "inherit"] });
  const stop = async () => {
    process.kill();
    await once(process, "exit");
    rmSync(folder, { recursive: true });
  };
  for await (const line of createInterface(process.stdout)) {
    if (line.startsWith("REST ")) return { address: line.slice(5), folder, keys, shock, stop };
  }

  throw new Error("The server ended before it gave its address.");
}
