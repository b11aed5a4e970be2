// Calls to /v1. A failure is an Error with the server's own sentence.

/** A URL's path cannot hold "." or "..", so the server takes those names with a space after them. @param {string} name */
export const datasetPath = (name) => `datasets/${encodeURIComponent(/^\.\.?$/.test(name) ? `${name} ` : name)}`;

/** @param {string} id */
export const searchPath = (id) => `searches/${encodeURIComponent(id)}`;

/** With its question mark, and without the keys that have no value. @param {Query} query */
export function queryText(query) {
  const pairs = Object.entries(query).flatMap(([key, values]) => [values ?? []].flat().map((value) => [key, String(value)]));
  return pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : "";
}

/** @param {string} path @param {Query} [query] */
export const url = (path, query = {}) => `v1/${path}${queryText(query)}`;

/**
 * @param {string} method
 * @param {string} path
 * @param {{ query?: Query, file?: File | FormData, json?: object, signal?: AbortSignal }} [request]
 */
export async function send(method, path, { query, file, json, signal } = {}) {
  const response = await fetch(url(path, query), {
    method,
    signal,
    body: file ?? (json && JSON.stringify(json)),
    headers: file instanceof File ? { "Content-Type": "application/octet-stream" } : json ? { "Content-Type": "application/json" } : {},
  }).catch(() => {
    throw new Error(file ? "The server is out of reach, or the file has changed since it was chosen." : "The server is out of reach.");
  });
  if (response.ok) {
    return response;
  }

  if (response.status === 401 && path !== "session") {
    dispatchEvent(new Event("signedout"));
  }

  const problem = await response.json().catch(() => null);
  throw new Error(problem?.detail ?? `The server answered ${response.status} ${response.statusText}.`);
}

/** @template T @param {string} path @param {Query} [query] @param {AbortSignal} [signal] @returns {Promise<T>} */
export const get = async (path, query, signal) => (await send("GET", path, { query, signal })).json();

/** @template T @param {string} path @param {Parameters<typeof send>[2]} [request] @returns {Promise<T>} */
export const post = async (path, request) => (await send("POST", path, request)).json();

/**
 * Does something again and again while the page is shown. Slow work gets longer pauses, to spare the server.
 * @param {AbortSignal} signal
 * @param {() => Promise<unknown>} work
 */
export async function repeat(signal, work) {
  for (let took = 0; ; ) {
    await new Promise((resolve) => setTimeout(resolve, Math.max(2000, 5 * took)));
    if (signal.aborted) {
      return;
    }

    const start = performance.now();
    await (document.hidden ? null : work());
    took = performance.now() - start;
  }
}
