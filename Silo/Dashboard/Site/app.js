// Shows the page that the address names, or the sign-in before it.
import { get, send } from "./api.js";
import { button } from "./controls.js";
import { fill, heading, link, problem } from "./dom.js";
import { clusterPage } from "./pages/cluster.js";
import { datasetPage } from "./pages/dataset.js";
import { datasetsPage } from "./pages/datasets.js";
import { modelPage } from "./pages/model.js";
import { searchPage } from "./pages/search.js";
import { signInPage } from "./pages/sign-in.js";
import { home } from "./places.js";

/** @type {[RegExp, (visit: Visit, name: string) => Promise<Child>][]} */
const pages = [
  [/^\/?$/, datasetsPage],
  [/^\/cluster$/, clusterPage],
  [/^\/datasets\/([^/]+)$/, datasetPage],
  [/^\/datasets\/([^/]+)\/model$/, modelPage],
  [/^\/searches\/([^/]+)$/, searchPage],
];
const main = /** @type {HTMLElement} */ (document.getElementById("page"));
let leaving = new AbortController();

/** @param {AbortSignal} signal */
async function content(signal) {
  /** @type {Session} */
  const session = await get("session", {}, signal);
  const signOut = session.keyRequired && session.signedIn && button("Sign out", () => send("DELETE", "session").then(show));
  fill(/** @type {HTMLElement} */ (document.getElementById("session")), signOut);
  if (!session.signedIn) {
    return signInPage();
  }

  const [path, query] = location.hash.slice(1).split("?");
  const [pattern, page] = pages.find(([candidate]) => candidate.test(path)) ?? [];
  if (!pattern || !page) {
    throw new Error("There is no such page.");
  }

  return page({ signal, query: new URLSearchParams(query) }, decodeURIComponent(path.match(pattern)?.[1] ?? ""));
}

async function show() {
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  main.ariaBusy = "true";

  // A question about one page must not be answered over another.
  document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
  const page = await content(signal).catch((error) => [heading(link(home, "Datasets"), "This page cannot be shown", null), problem(error)]);
  if (signal.aborted) {
    return;
  }

  main.ariaBusy = null;
  fill(main, page);
  scrollTo(0, 0);
  document.title = `${main.querySelector("h1")?.textContent} · Almanac`;
  /** @type {HTMLElement | null} */ (main.querySelector("[autofocus]") ?? main.querySelector("h1"))?.focus({ preventScroll: true });
  for (const section of document.querySelectorAll(".top nav a")) {
    section.ariaCurrent = (section.getAttribute("href") === "#/cluster") === (location.hash === "#/cluster") ? "true" : null;
  }
}

addEventListener("hashchange", show);
addEventListener("signedout", show);
show();
