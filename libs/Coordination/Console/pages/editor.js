import { fromBase64, get, post, randomText, toBase64 } from "../api.js";
import { Choice, Confirm, Field, useAction } from "../forms.js";
import { loaded, Problem, Title, Warnings } from "../loading.js";
import { Started } from "../parts.js";
import { html, useEffect, useRef, useState } from "../ui.js";
import { Code, placed, selectLine } from "./code.js";
import { asJson } from "./lineage.js";

const idleMilliseconds = 700;
const firstStarter = "collective";
const starterTitles = {
  calibration: "A fit to claims",
  collective: "Claim counts and sizes",
  combined: "A whole company",
  commonShock: "Common shocks",
  creditRiskPlus: "A loan book, by CreditRisk+",
  creditThreshold: "A loan book, by the threshold model",
  multipleRiskFactor: "Default times",
  pointProcess: "Dated events",
  yearLosses: "A year loss table",
};
const methods = [
  ["METHOD_UNSPECIFIED", "as the job says"],
  ...["analytic", "simulation", "both"].map((name) => [`METHOD_${name.toUpperCase()}`, name]),
];
const fromStarter = (text) => ({ text, fileName: "job.yaml", tables: {} });

export function textOf(input) {
  if (!input.file) return input.text ?? asJson(input.job);
  const bytes = fromBase64(input.file);
  const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8";
  return new TextDecoder(encoding).decode(bytes).replaceAll("\r\n", "\n");
}

// A file that is not edited goes as its bytes, so that the lineage has it as it was.
const withSource = ({ job, text, file, ...rest }, source) => ({ ...rest, ...source });

// The draft outlasts a visit to another page, and signing in again.
function useDraft(key, first) {
  const [input, setInput] = useState(() => JSON.parse(sessionStorage.getItem(key)) ?? first);
  useEffect(() => {
    try {
      if (input !== first) sessionStorage.setItem(key, JSON.stringify(input));
    } catch {
      sessionStorage.removeItem(key);
    }
  }, [input]);
  return [input, setInput];
}

// A job with no table is checked as it is typed. Reading a book each time would tie the server up.
function useVerdict(input) {
  const [verdict, setVerdict] = useState({});
  const latest = useRef();
  latest.current = input;
  const report = (outcome) => latest.current === input && setVerdict({ input, ...outcome });
  const check = () =>
    post("jobs:validate", { input }).then(
      ({ warnings }) => report({ warnings }),
      (error) => report({ error }),
    );
  useEffect(() => {
    const needsTables = /^[^#\n]*\b(file|dataSet|run)"?\s*:/m.test(textOf(input));
    const timer = !needsTables && setTimeout(check, idleMilliseconds);
    return () => clearTimeout(timer);
  }, [input]);
  return { ...(verdict.input === input ? verdict : {}), check, report };
}

function Verdict({ verdict, faults, area }) {
  if (verdict.warnings)
    return html`<p class="good" role="status">The job is valid.</p><${Warnings} texts=${verdict.warnings} />`;
  if (faults.length === 0) return html`<${Problem} error=${verdict.error} />`;
  const place = (fault) =>
    fault.line > 0 &&
    html`<button class="link" onClick=${() => selectLine(area.current, fault.line)}>Line ${fault.line}</button>: `;
  return html`
    <div class="problem" role="alert">
      ${faults.length > 1 && html`<p>${verdict.error.message.split("\n")[0]}</p>`}
      ${faults.map((fault) => html`<p>${place(fault)}${fault.text}</p>`)}
    </div>`;
}

function Sources({ input, setInput, starters }) {
  const opening = useAction(async (file) => {
    const bytes = toBase64(new Uint8Array(await file.arrayBuffer()));
    setInput((last) => withSource(last, { file: bytes, fileName: file.name }));
  });
  const kinds = Object.keys(starters).map((kind) => [kind, starterTitles[kind] ?? kind]);
  return html`
    <div class="row">
      <${Confirm}
        label="Use a starter"
        verb="Replace the job"
        title="Start from which model?"
        send=${({ kind }) => setInput(fromStarter(starters[kind]))}
      >
        <${Choice} label="Model" name="kind" options=${kinds} value=${firstStarter} />
      <//>
      <${Field}
        label="Or open a job, in YAML or JSON"
        type="file"
        accept=".yaml,.yml,.json"
        onChange=${({ target }) => target.files[0] && opening.act(target.files[0])}
      />
      <${Problem} error=${opening.error} />
    </div>`;
}

function Tables({ input, setInput }) {
  const uploading = useAction(async (files) => {
    for (const file of files) {
      const { digest } = await post("tables", file);

      // A saved job knows its table by its whole path.
      const pathIn = (tables) => Object.keys(tables).find((path) => path.split("/").at(-1) === file.name) ?? file.name;
      setInput((last) => ({ ...last, tables: { ...last.tables, [pathIn(last.tables)]: digest } }));
    }
  });
  const names = Object.keys(input.tables).join(", ");
  return html`
    <${Field}
      label="The tables that it names"
      type="file"
      multiple
      onChange=${({ target }) => uploading.act([...target.files])}
    />
    <p class="aside" role="status">${uploading.isBusy ? "Uploading…" : names && `Uploaded: ${names}`}</p>
    <${Problem} error=${uploading.error} />`;
}

async function load({ query }) {
  const [starters, saved] = await Promise.all([
    get("starters"),
    query.job && get(`jobs/${encodeURIComponent(query.job)}`),
  ]);
  return { starters, first: saved || fromStarter(starters[firstStarter]) };
}

export const EditorPage = loaded(load, ({ starters, first, query, me }) => {
  const draftKey = `draft ${me.workspace} ${query.job ?? ""}`;
  const [input, setInput] = useDraft(draftKey, first);
  const [asOf, setAsOf] = useState("");
  const verdict = useVerdict(input);
  const area = useRef();

  // Pressing again after a lost answer gives the same run. Any change makes it a new request.
  const requestId = useRef();
  useEffect(() => void (requestId.current = randomText()), [input, asOf]);
  const [warned, setWarned] = useState(null);
  const started = (run) => (run.warnings.length > 0 ? setWarned(run) : (location.hash = `#/run/${run.id}`));
  const running = useAction(() =>
    post("runs", { requestId: requestId.current, input, asOf }).then(started, (error) => verdict.report({ error })),
  );
  const checking = useAction(verdict.check);
  async function save({ name }) {
    await post(`jobs/${encodeURIComponent(name)}`, { input });
    sessionStorage.removeItem(draftKey);
    location.hash = `#/job/${name}`;
  }

  const faults = (verdict.error?.faults ?? []).map((fault) => placed(fault, input.fileName || "job"));
  return html`
    <${Title} text=${query.job ? `Edit ${query.job}` : "New job"} />
    <${Sources} input=${input} setInput=${setInput} starters=${starters} />
    <div class="editor">
      <${Code}
        text=${textOf(input)}
        faults=${faults}
        area=${area}
        onInput=${(text) => setInput(withSource(input, { text }))}
      />
      <aside class="column">
        <${Tables} input=${input} setInput=${setInput} />
        <div class="buttons">
          <${Choice}
            label="Method"
            options=${methods}
            value=${input.method}
            onChange=${({ target }) => setInput({ ...input, method: target.value })}
          />
          <${Field} label="As of" type="date" onChange=${({ target }) => setAsOf(target.value)} />
        </div>
        <div class="buttons">
          <button aria-busy=${checking.isBusy} onClick=${() => checking.act()}>Check</button>
          <button class="primary" aria-busy=${running.isBusy} onClick=${() => running.act()}>Run</button>
          <${Confirm} label="Save as…" verb="Save" title="Save this job" send=${save}>
            <p>It becomes the name's next version, which that name's schedules then run.</p>
            <${Field} label="Name" name="name" required value=${query.job?.split("@")[0]} />
          <//>
        </div>
        <${Started} run=${warned} />
        <${Verdict} verdict=${verdict} faults=${faults} area=${area} />
      </aside>
    </div>`;
});
