// The addresses of the pages. They are in the URL's fragment, so the server has one page to serve.
import { queryText } from "./api.js";

export const home = "#/";

/** @param {string} name */
export const dataset = (name) => `#/datasets/${encodeURIComponent(name)}`;

/** @param {string} name @param {string} search */
export const model = (name, search) => `${dataset(name)}/model${queryText({ search })}`;

/** @param {string} id */
export const search = (id) => `#/searches/${encodeURIComponent(id)}`;

/** Does nothing if the user has left the page meanwhile. @param {string} place @param {AbortSignal} signal That page's. */
export function go(place, signal) {
  if (signal.aborted) {
    return;
  }

  if (location.hash === place) {
    refresh();
  } else {
    location.hash = place;
  }
}

export const refresh = () => dispatchEvent(new Event("hashchange"));

/** Puts a page's choices into its address, so that a link or the back button restores them. @param {Query} choices */
export function remember(choices) {
  const [path, query] = (location.hash || home).split("?");
  history.replaceState(null, "", path + queryText({ ...Object.fromEntries(new URLSearchParams(query)), ...choices }));
}
