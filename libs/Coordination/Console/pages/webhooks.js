import { getAll, post, remove } from "../api.js";
import { time, whole } from "../format.js";
import { Confirm, Field } from "../forms.js";
import { loaded, Title } from "../loading.js";
import { Table } from "../parts.js";
import { html, useState } from "../ui.js";

const events = {
  "run.finished": "a run ends",
  "run.approved": "a run is approved",
  "run.rejected": "a run is rejected",
  "run.withdrawn": "an approval is withdrawn",
  "run.superseded": "a run is superseded",
  "firing.failed": "a schedule fails",
  "firing.skipped": "a schedule is skipped",
};

function NewWebhook({ origins, made }) {
  const create = async ({ name, url }, data) =>
    made(await post("webhooks", { name, url, events: data.getAll("event") }));
  const event = ([type, meaning]) =>
    html`
      <label class="tick">
        <input type="checkbox" name="event" value=${type} /> ${meaning} <small>${type}</small>
      </label>`;
  return html`
    <${Confirm} label="New webhook" kind="primary" verb="Make the webhook" title="New webhook" send=${create}>
      <${Field} label="Name" name="name" required />
      <${Field} label="Address" name="url" type="url" required placeholder="${origins[0].origin}/…" />
      <fieldset><legend>When (with none ticked, always)</legend>${Object.entries(events).map(event)}</fieldset>
    <//>`;
}

function Origins({ origins, mayChange, reload }) {
  const change = (verb, origin) => post(`webhookOrigins:${verb}`, { origin }).then(reload);
  const allow = ({ origin }) => change("allow", origin);
  const disallow = ({ origin }) => html`
    <${Confirm}
      label="Disallow"
      name="Disallow ${origin}"
      verb="Disallow it"
      title="Disallow ${origin}?"
      send=${() => change("disallow", origin)}
    >
      <p>Nothing more is sent there from any workspace, not even what is already due.</p>
    <//>`;
  const columns = [
    ["Origin", (one) => one.origin],
    ["Allowed by", (one) => one.allowedBy],
    ["Allowed (UTC)", (one) => time(one.allowTime), "tight"],
    mayChange && ["", disallow, "actions"],
  ];
  return html`
    <h2>Allowed origins</h2>
    <p class="aside">A webhook may only go to one of these. An admin of the default workspace allows them, for all.</p>
    ${
      mayChange &&
      html`
      <div class="row">
        <${Confirm} label="Allow an origin" verb="Allow it" title="Allow an origin" send=${allow}>
          <${Field} label="Origin" name="origin" type="url" required placeholder="https://hooks.example.com" />
        <//>
      </div>`
    }
    <${Table} columns=${columns} rows=${origins} empty="No origin is allowed yet." />`;
}

async function load() {
  const [webhooks, origins] = await Promise.all([getAll("webhooks", "webhooks"), getAll("webhookOrigins", "origins")]);
  return { webhooks, origins };
}

export const WebhooksPage = loaded(load, ({ webhooks, origins, me, reload }) => {
  const [fresh, setFresh] = useState(null);
  const isAdmin = me.is("admin");
  function made(webhook) {
    setFresh(webhook);
    reload();
  }
  const deletion = ({ name }) => html`
    <${Confirm}
      label="Delete"
      name="Delete ${name}"
      verb="Delete it"
      title="Delete ${name}?"
      send=${() => remove(`webhooks/${name}`).then(() => made(null))}
    >
      <p>What has not been delivered is dropped.</p>
    <//>`;
  const columns = [
    ["Webhook", (one) => one.name],
    ["Address", (one) => html`<code>${one.url}</code>`],
    ["When", (one) => one.events.map((type) => events[type] ?? type).join(", ") || "always"],
    ["Pending", (one) => whole(one.pending), "number"],
    ["Last failure", (one) => one.lastFailure],
    ["Made by", (one) => one.createdBy],
    isAdmin && ["", deletion, "actions"],
  ];
  return html`
    <${Title} text="Webhooks" />
    <p class="aside">A webhook posts this workspace's events to another system, and signs each.</p>
    ${isAdmin && origins.length > 0 && html`<div class="row"><${NewWebhook} origins=${origins} made=${made} /></div>`}
    ${
      fresh &&
      html`
      <p class="good" role="status">
        Copy the signing secret of ${fresh.name} now. This page cannot show it again:${" "}
        <code class="token">${fresh.secret}</code>
      </p>`
    }
    <${Table} columns=${columns} rows=${webhooks} empty="There is no webhook yet." />
    <${Origins} origins=${origins} mayChange=${isAdmin && me.workspace === "default"} reload=${reload} />`;
});
