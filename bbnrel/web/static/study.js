// The open study: its queue of edits, what may be undone, and the loading of its views.
import { banner, clearBanner } from "./banners.js";
import { byId, counted, html, shorten } from "./elements.js";
import { NOT_SAVED, NO_ANSWER, Refusal, STOPPED, attempt, job, post } from "./server.js";

const RETRY_MS = 2000;
const LISTED = 8;
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

function inverse(edit) {
  if (edit.kind === "add") return { ...edit, kind: "remove" };
  if (edit.kind === "remove") return { ...edit, kind: "add" };
  return { ...edit, was: edit.value, value: edit.was };
}

function shownValue(value) {
  if (typeof value === "boolean") return value ? "on" : "off";
  return value === "" ? "blank" : `“${shorten(String(value), 200)}”`;
}

function subject(edit) {
  const name = edit.label ?? edit.entry ?? edit.name ?? edit.field ?? edit.kind;
  return name[0].toUpperCase() + name.slice(1).replaceAll("_", " ");
}

const describe = (edit) => `${subject(edit)}: ${shownValue(edit.value ?? edit.reason ?? Object.values(edit.cells ?? {}).join(", "))}`;

export class Study {
  // Batches that the server has not confirmed. The first is on its way.
  queue = [];
  conflicts = [];
  // What is typed into a finding's form, by its id, until it is saved.
  forms = new Map();
  histories = new Map();
  latest = new Map();
  // Counts the edits sent and confirmed, so that an answer from before one is known.
  version = 0;
  settings = null;
  // By view: the state of the study's files that it shows.
  stamps = new Map();
  onChange = () => {};

  constructor(id) {
    this.id = id;
    this.path = `studies/${encodeURIComponent(id)}`;
  }

  get pending() {
    return this.queue.flatMap((batch) => batch.edits);
  }

  // All that was typed and is in no file, in words.
  get unsaved() {
    const forms = [...this.forms.values()].filter(({ text, isSent }) => text.trim() && !isSent);
    const drafts = forms.map(({ kind, text }) => ({ label: kind === "accept" ? "a reason" : "an action", value: text }));
    return [...this.pending, ...this.conflicts.map(([mine]) => mine), ...drafts].slice(0, 50).map(describe);
  }

  refresh() {
    this.stamps.clear();
    this.onChange();
  }

  link(step) {
    return `#/${encodeURIComponent(this.id)}/${step}`;
  }

  // Gives true once the edits are saved. With `history`, they can be undone under that name.
  edit(edits, history = null) {
    if (!edits.length) return Promise.resolve(true);
    if (history) {
      this.history(history).undo.push(edits);
      this.history(history).redo.length = 0;
    }
    this.version += 1;
    byId("saved").textContent = "Saving…";
    return new Promise((done) => {
      this.queue.push({ edits, done });
      if (this.queue.length === 1) this.drain();
    });
  }

  // The edit that gives a setting, or one entry of it, this value.
  setting(name, value, entry = null) {
    const was = entry === null ? this.settings[name] : this.settings[name].get(entry) ?? "";
    if (entry === null) this.settings[name] = value;
    else this.settings[name].set(entry, value);
    return { kind: "setting", name, entry, was, value };
  }

  set(name, value, entry = null) {
    const edit = this.setting(name, value, entry);
    return this.edit(edit.was === value ? [] : [edit]);
  }

  history(name) {
    if (!this.histories.has(name)) this.histories.set(name, { undo: [], redo: [] });
    return this.histories.get(name);
  }

  // `way` is "undo" or "redo". Gives the edits that it makes.
  retrace(name, way) {
    const history = this.history(name);
    const edits = (history[way].pop() ?? []).map(inverse).reverse();
    if (edits.length) history[way === "undo" ? "redo" : "undo"].push(edits);
    this.edit(edits);
    return edits;
  }

  async drain() {
    while (this.queue.length) {
      const [batch] = this.queue;
      let isSaved = false;
      try {
        const { conflicts } = await post(`${this.path}/edits`, {}, batch.edits);
        isSaved = !conflicts.length;
        this.showConflicts(conflicts, batch.edits);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        if (error.status === NOT_SAVED || error.status === NO_ANSWER) {
          byId("saved").textContent = "✖ Not saved";
          const text = `Not saved. ${error.message} This page keeps trying, so leave it open.`;
          if (error.status === NOT_SAVED) banner("save", text, { choices: {}, details: this.unsaved });
          await pause(RETRY_MS);
          continue;
        }
        banner("refusal", `This was not taken. ${error.message}`, { details: batch.edits.slice(0, LISTED).map(describe) });
      }
      clearBanner("save");
      this.queue.shift();
      this.version += 1;
      batch.done(isSaved);
      if (!this.queue.length) {
        byId("saved").textContent = isSaved && !this.conflicts.length ? "✓ Saved" : "✖ Not saved";
        this.refresh();
      }
    }
  }

  showConflicts(found, sent) {
    if (!found.length) return;
    const isSame = (one, other) => ["line", "field", "column", "name", "entry"].every((key) => one[key] === other[key]);
    for (const { edit, found: theirs } of found) {
      const mine = sent.find((each) => isSame(each, edit)) ?? edit;
      this.conflicts = [...this.conflicts.filter(([earlier]) => !isSame(earlier, mine)), [mine, theirs]];
    }
    const details = this.conflicts.map(([mine, theirs]) =>
      `${describe(mine)} here, but ${theirs === null ? "its line is gone" : `${shownValue(theirs)} there`}.`);
    const choices = {
      "Keep theirs": () => {
        this.conflicts = [];
        if (!this.queue.length) byId("saved").textContent = "✓ Saved";
      },
    };
    const isRepeatable = ([mine, theirs]) => theirs !== null && "value" in mine;
    if (this.conflicts.some(isRepeatable)) {
      choices["Use mine"] = () => this.edit(this.conflicts.splice(0).filter(isRepeatable).map(([mine, was]) => ({ ...mine, was })));
    }
    banner("conflict", "This was changed in another tab or program meanwhile, so yours is not saved yet.", { level: "warning", choices, details });
  }

  showUndone(edits) {
    if (!edits.length) {
      clearBanner("undone");
      return;
    }
    const forget = { kind: "forget", label: "the choice" };
    const choices = { "Put them back": () => this.edit([...edits, forget]), "Leave them out": () => this.edit([forget]) };
    const text = `Another program has saved the register without ${counted(edits.length, "edit")} made here.`;
    banner("undone", text, { level: "warning", choices, details: edits.slice(0, LISTED).map(describe) });
  }

  // Gives the view, or null if a newer one or an edit has followed: a stale answer is never shown.
  // One that `isExtra` shows no setting, so the page has not seen those that come with it.
  async view(name, { channel = name, isExtra = false, ...query } = {}) {
    const request = {};
    const version = this.version;
    this.latest.set(channel, request);
    let data;
    try {
      data = await (await job(`${this.path}/views/${name}`, channel, query)).json();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.status === NO_ANSWER) return null;
      data = { refusal: error.message, isStopped: error.status === STOPPED };
    }
    if (this.latest.get(channel) !== request || version !== this.version) return null;
    if (data.study) this.stamps.set(name, data.study.stamp);
    if (data.study && !isExtra && !this.queue.length) this.adopt(data.study);
    return data;
  }

  adopt({ name, folder, settings, undone }) {
    this.showUndone(undone);
    const maps = ["columns", "terms", "evidence"].map((key) => [key, new Map(Object.entries(settings[key]))]);
    this.settings = { ...settings, ...Object.fromEntries(maps) };
    document.title = `${name} · bbnrel`;
    byId("title").textContent = name;
    byId("folder").textContent = `Kept in ${folder}`;
  }

  download(kind) {
    return attempt(async () => {
      const response = await job(`${this.path}/files/${kind}`, `file-${kind}`);
      const name = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
      const address = URL.createObjectURL(await response.blob());
      html("a", { href: address, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(address), 60_000);
      const details = JSON.parse(response.headers.get("X-Warnings"));
      if (details.length) banner("download", `${name} is written, with these warnings.`, { level: "warning", details });
    });
  }
}
