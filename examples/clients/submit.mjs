// Runs the example loan book over gRPC, knowing nothing but the protos.
//
//   npm install --prefix examples/clients
//   SHOCK_SERVER=http://127.0.0.1:8081 SHOCK_TOKEN=... node examples/clients/submit.mjs
import { randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const here = dirname(fileURLToPath(import.meta.url));

// protobufjs, which the loader is built on, ships the google/api imports.
const imports = dirname(createRequire(import.meta.url).resolve("protobufjs/package.json"));
const protos = protoLoader.loadSync("shock/v1/run_service.proto", { includeDirs: [join(here, "../../protos"), imports], enums: String, defaults: true });
const server = new URL(process.env.SHOCK_SERVER.split(",")[0]);
const credentials = server.protocol === "https:" ? grpc.credentials.createSsl() : grpc.credentials.createInsecure();
const runs = new (grpc.loadPackageDefinition(protos).shock.v1.RunService)(server.host, credentials);
const headers = new grpc.Metadata();
headers.set("authorization", `Bearer ${process.env.SHOCK_TOKEN}`);

const settle = (resolve, reject) => (error, answer) => (error ? reject(error) : resolve(answer));
const call = (method, request) => new Promise((resolve, reject) => runs[method](request, headers, settle(resolve, reject)));

const table = await new Promise((resolve, reject) => {
  const upload = runs.uploadTable(headers, settle(resolve, reject));
  createReadStream(join(here, "../loan-book.csv"))
    .on("data", (data) => upload.write({ data }))
    .on("end", () => upload.end());
});

const variances = { manufacturing: 0.6, construction: 1.4, retail: 0.5, transport: 0.8, agriculture: 0.4 };
const job = {
  name: "loan-book",
  levels: [0.99, 0.999],
  model: {
    creditRiskPlus: {
      factors: Object.entries(variances).map(([name, variance]) => ({ name, variance })),
      lossUnit: 10000,
      portfolio: { file: "loan-book.csv", digest: table.digest },
      groupBy: ["sector", "rating"],
    },
  },
};

// With the same request id, sending this again after a failure cannot start a second run.
let run = await call("submitRun", { requestId: randomUUID(), input: { job } });
for await (run of runs.watchRun({ id: run.id }, headers)) {
  console.error(run.state);
}

const result = await call("getResult", { id: run.id });
for (const { level, valueAtRisk, expectedShortfall } of result.total.levels) {
  console.log(`${level}: VaR ${valueAtRisk.value}, ES ${expectedShortfall.value}`);
}
console.log(result.resultDigest);
