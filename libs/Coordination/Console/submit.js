import { get, post } from "./api.js";
import { choice, field, guarded, h, submit } from "./view.js";

const base64 = (file) =>
  new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), { onload: () => resolve(reader.result.split(",")[1] ?? ""), onerror: () => reject(reader.error) });
    reader.readAsDataURL(file);
  });

const newId = () => [...crypto.getRandomValues(new Uint32Array(4))].join("-");

export async function submitPage() {
  await get("runs", { pageSize: 1 });
  const job = h("input", { type: "file", required: true, accept: ".yaml,.yml,.json" });
  const tables = h("input", { type: "file", multiple: true });
  const method = choice([["", "as the job says"], ...["analytic", "simulation", "both"].map((name) => [`METHOD_${name.toUpperCase()}`, name])]);
  const asOf = h("input", { type: "date" });

  // Pressing again after a lost answer gives the same run. Any change to the form makes it a new request.
  let requestId = newId();
  const onsubmit = guarded(async () => {
    const input = { file: await base64(job.files[0]), fileName: job.files[0].name, tables: {}, method: method.value || undefined };
    for (const table of tables.files) input.tables[table.name] = (await post("tables", table)).digest;
    location.hash = `#/run/${(await post("runs", { requestId, input, asOf: asOf.value })).id}`;
  });
  return [
    h("h1", {}, "Submit a job"),
    h(
      "form",
      { className: "column", onsubmit, onchange: () => (requestId = newId()) },
      field("The job, in YAML or JSON", job),
      field("The tables that it names", tables),
      field("Method", method),
      field("As of", asOf),
      submit("Run"),
    ),
  ];
}
