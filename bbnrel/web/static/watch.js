// Asks the server again and again: whether it runs, whether the files changed, how a job goes.
import { banner, clearBanner } from "./banners.js";
import { byId } from "./elements.js";
import { Refusal, TAB, attempt, events, get, jobs, post } from "./server.js";

const PULSE_MS = 500;
// A job that ends sooner than this is not worth a sign.
const PATIENCE_MS = 400;

// `current` gives the open study, if there is one. `finish` makes an edit of what is half typed.
export function watch(current, finish) {
  let isLost = false;
  let timer = null;

  function lost() {
    if (!isLost) finish();
    isLost = true;
    const unsaved = current()?.unsaved ?? [];
    const rest = unsaved.length ? "These last edits are not saved:" : "All your work is saved.";
    const text = `The workbench has stopped. Start it again with bbnrel serve, and go on in the page that opens. ${rest}`;
    banner("server", text, { choices: {}, details: unsaved });
    byId("step").inert = true;
  }

  function busy() {
    if (jobs.running) {
      timer ??= setTimeout(() => showProgress(null), PATIENCE_MS);
      return;
    }
    clearTimeout(timer);
    timer = null;
    byId("job").hidden = true;
  }

  function showProgress(progress) {
    byId("job").hidden = false;
    byId("job-title").textContent = `${progress?.title ?? "Working"}…`;
    if (progress?.total) byId("job-progress").value = progress.done / progress.total;
    else byId("job-progress").removeAttribute("value");
  }

  async function pulse() {
    const study = current();
    const version = study?.version;
    const { stamp, progress } = await get("pulse", { tab: TAB, study: study?.id ?? "" });
    if (!byId("job").hidden) showProgress(progress);
    const isSettled = study && study === current() && version === study.version && !study.queue.length;
    const hasChanged = isSettled && !jobs.running && stamp !== null && [...study.stamps.values()].some((shown) => shown !== stamp);
    if (hasChanged) byId("saved").textContent = "↻ Changed elsewhere";
    if (hasChanged || isLost) study?.refresh();
    isLost = false;
    clearBanner("server");
    byId("step").inert = false;
  }

  async function repeat() {
    try {
      await pulse();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    } finally {
      setTimeout(repeat, PULSE_MS);
    }
  }

  events.addEventListener("lost", lost);
  events.addEventListener("busy", busy);
  byId("job-stop").addEventListener("click", () => attempt(() => post("stop", { tab: TAB })));
  busy();
  repeat();
}
