// Requests to the server. Every address is relative, and so carries the token.
import { banner } from "./banners.js";
import { randomId } from "./elements.js";

export const TAB = randomId();
export const STOPPED = 409;
export const NOT_SAVED = 507;
export const NO_ANSWER = 0;

export class Refusal extends Error {
  constructor(status, text) {
    super(text);
    this.status = status;
  }
}

// The watch on the server listens for "lost", and for "busy" to show a job's progress.
export const events = new EventTarget();
export const jobs = { running: 0 };
let number = 0;

async function send(path, query, options) {
  let response = null;
  try {
    response = await fetch(`${path}?${new URLSearchParams(query)}`, options);
  } catch {
    // Handled below, as a restarted server with another token is.
  }
  if (!response || response.status === 403) {
    events.dispatchEvent(new Event("lost"));
    throw new Refusal(NO_ANSWER, "The workbench does not answer.");
  }
  if (response.ok) return response;
  const found = await response.json().catch(() => ({}));
  throw new Refusal(response.status, found.problem ?? "The workbench cannot take this. A text may be too long.");
}

export const get = async (path, query = {}, options = {}) => (await send(path, query, options)).json();

export async function post(path, query = {}, data = null) {
  const options = { method: "POST", body: JSON.stringify(data), headers: { "Content-Type": "application/json" } };
  return (await send(path, query, options)).json();
}

export async function upload(path, file) {
  const most = Number(document.body.dataset.mostBytes);
  if (file.size > most) throw new Refusal(413, `The file is larger than the limit of ${most / 2 ** 20} MiB.`);
  const body = await file.arrayBuffer().catch(() => {
    throw new Refusal(422, `${file.name} cannot be read. Drop one file, and not a folder.`);
  });
  return (await send(path, { name: file.name }, { method: "POST", body })).json();
}

// A request that may take long. The server stops the older job of the same channel.
export async function job(path, channel, query = {}) {
  jobs.running += 1;
  events.dispatchEvent(new Event("busy"));
  try {
    return await send(path, { ...query, channel: `${TAB}-${channel}`, number: ++number });
  } finally {
    jobs.running -= 1;
    events.dispatchEvent(new Event("busy"));
  }
}

// Runs what a button asks for, and shows a refusal.
export async function attempt(act) {
  try {
    await act();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (error.status !== STOPPED && error.status !== NO_ANSWER) banner("refusal", error.message);
  }
}
