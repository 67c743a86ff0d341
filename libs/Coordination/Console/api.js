// The REST API, with the user's token. The token lives only as long as the tab.

export class Refusal extends Error {
  constructor(status, body) {
    const faults = (body.details ?? []).flatMap((detail) => detail.fieldViolations ?? []).map((fault) => fault.description);
    super([...new Set([body.message ?? `The server answered ${status}.`, ...faults])].join("\n"));
    this.status = status;
  }
}

export const token = {
  get: () => sessionStorage.getItem("token"),
  set: (value) => sessionStorage.setItem("token", value),
  clear: () => sessionStorage.removeItem("token"),
};

export async function request(path, options = {}) {
  const headers = token.get() ? { Authorization: `Bearer ${token.get()}` } : {};
  const response = await fetch(`v1/${path}`, { ...options, headers });
  if (!response.ok) throw new Refusal(response.status, await response.json().catch(() => ({})));
  return response;
}

export async function get(path, query = {}) {
  const given = new URLSearchParams(Object.entries(query).filter(([, value]) => value));
  return (await request(`${path}?${given}`)).json();
}

export async function post(path, body = {}) {
  return (await request(path, { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) })).json();
}
