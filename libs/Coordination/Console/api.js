// The REST API, with the user's token and workspace.
import { token } from "./token.js";

export class Refusal extends Error {
  constructor(status, body) {
    const details = body.details ?? [];
    const faults = details.flatMap((detail) => detail.fieldViolations ?? []).map((fault) => fault.description);
    super([...new Set([body.message ?? `The server answered ${status}.`, ...faults])].join("\n"));
    this.status = status;
    this.faults = faults;
    this.reason = details.find((detail) => detail.reason)?.reason;
  }
}

// It is in the address, so that a link to a run also opens for a colleague.
export const namedWorkspace = () => new URLSearchParams(location.search).get("workspace");

function send(path, options) {
  const headers = { "Shock-Workspace": namedWorkspace() ?? "default" };
  if (token.get()) headers.Authorization = `Bearer ${token.get()}`;
  return fetch(`v1/${path}`, { ...options, headers }).catch(() => {
    throw new Error("The server cannot be reached. Try again.");
  });
}

export async function request(path, options = {}) {
  if (token.isDue()) await token.renew();
  let response = await send(path, options);
  if (response.status === 401 && (await token.renew())) response = await send(path, options);
  if (response.ok) return response;

  const refusal = new Refusal(response.status, await response.json().catch(() => ({})));
  if (response.status === 401) dispatchEvent(new CustomEvent("signedout", { detail: refusal }));
  throw refusal;
}

// Leaves out what is empty, and repeats the key of a list.
export function queryOf(values) {
  const pairs = Object.entries(values).flatMap(([key, value]) => [value].flat().map((one) => [key, one]));
  return new URLSearchParams(pairs.filter(([, value]) => value));
}

export const get = async (path, query = {}) => (await request(`${path}?${queryOf(query)}`)).json();

export async function post(path, body = {}) {
  return (await request(path, { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) })).json();
}

export const remove = (path) => request(path, { method: "DELETE" });

export async function getAll(path, key, query = {}) {
  const items = [];
  let pageToken = "";
  do {
    const page = await get(path, { ...query, pageSize: 1000, pageToken });
    items.push(...page[key]);
    pageToken = page.nextPageToken;
  } while (pageToken);
  return items;
}

export const fromBase64 = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
export const toBase64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
export const randomText = () =>
  [...crypto.getRandomValues(new Uint32Array(8))].map((part) => part.toString(16).padStart(8, "0")).join("");

// A stream comes as one message a line. One that breaks off ends with a status.
export async function getChunks(path) {
  const lines = (await (await request(path)).text()).split("\n").filter(Boolean);
  const messages = lines.map((line) => JSON.parse(line));
  const broken = messages.find((message) => message.data === undefined);
  if (broken) throw new Refusal(500, broken.error ?? broken);
  return messages.map((message) => fromBase64(message.data));
}

export function saveFile(name, parts) {
  const keptFor = 60_000;
  const href = URL.createObjectURL(new Blob(parts, { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), keptFor);
}
