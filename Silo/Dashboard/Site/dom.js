// The building blocks of every page. Strings only ever become text nodes, so a name from a file cannot become markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]> | string} [properties] Or just its classes.
 * @param {...Child} children
 */
export function h(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  element.append(...nodes(children));
  Object.assign(element, typeof properties === "string" ? { className: properties } : properties);
  return element;
}

/** @param {Child} child @returns {(Node | string)[]} */
const nodes = (child) => (Array.isArray(child) ? child.flatMap(nodes) : child ? [child] : []);

/** Replaces what an element holds. The focus stays on the control with the same id. @param {Element} element @param {Child} content */
export function fill(element, content) {
  const focused = element.contains(document.activeElement) && document.activeElement?.id;
  element.replaceChildren(...nodes(content));
  if (focused) {
    document.getElementById(focused)?.focus({ preventScroll: true });
  }
}

/** @param {unknown} error */
export const problem = (error) => h("p", { className: "problem", role: "alert" }, error instanceof Error ? error.message : String(error));

/** @param {...Child} text */
export const hint = (...text) => h("p", "hint", ...text);

/** @param {...Child} text */
export const empty = (...text) => h("p", "empty", ...text);

/** @param {string[]} texts */
export const notes = (texts) => texts.length > 0 && h("ul", "notes", texts.map((text) => h("li", {}, text)));

/** @param {string} text @param {string} [tone] A state, such as running or failed. */
export const badge = (text, tone = text) => h("span", `badge ${tone}`, text);

/** @param {string} href @param {...Child} text */
export const link = (href, ...text) => h("a", { href }, ...text);

/** @param {string} label @param {Child} control */
export const field = (label, control) => h("label", "field", h("span", {}, label), control);

/** @param {string} summary @param {...Child} content */
export const more = (summary, ...content) => h("details", {}, h("summary", {}, summary), ...content);

/** @param {string} title @param {{ wide?: boolean, tools?: Child }} layout @param {...Child} content */
export const card = (title, { wide, tools }, ...content) =>
  h("section", { className: wide ? "card wide" : "card", ariaLabel: title },
    h("header", {}, h("h2", {}, title), tools && h("div", "tools", tools)), ...content);

/** @param {Child} trail @param {Child} title @param {Child} about @param {...Child} tools */
export const heading = (trail, title, about, ...tools) =>
  h("header", "heading",
    h("div", {}, trail && h("nav", { className: "trail", ariaLabel: "Breadcrumb" }, trail), h("h1", { tabIndex: -1 }, title), hint(about)),
    h("div", "tools", ...tools));

/** @param {([string, Child, string?] | false)[]} figures Each a name, a value and a remark. */
export const stats = (figures) =>
  h("dl", "stats", figures.map((figure) =>
    figure && h("div", {}, h("dt", {}, figure[0]), h("dd", {}, figure[1], figure[2] && h("small", {}, figure[2])))));

/**
 * A column's header. Marks before its text set its kind: ">" for numbers, "~" for text that may wrap, and "?" to leave it out on a phone.
 * @param {string} marked
 * @param {(text: string) => Child} [content]
 */
export function column(marked, content = (text) => text) {
  const text = marked.replace(/^[>~?]+/, "");
  const kinds = [...marked.slice(0, marked.length - text.length)].map((mark) => ({ ">": "number", "~": "wraps", "?": "minor" })[mark]);
  return h("th", { scope: "col", className: kinds.join(" ") }, content(text));
}

/** @param {string} name @param {(string | HTMLElement)[]} headers As column() takes or makes them. @param {Child[][]} rows */
export function table(name, headers, rows) {
  const cells = headers.map((header) => (typeof header === "string" ? column(header) : header));
  return h("div", { className: "scrolls", tabIndex: 0, role: "group", ariaLabel: name },
    h("table", {},
      h("thead", {}, h("tr", {}, cells)),
      h("tbody", {}, rows.map((row) => h("tr", {}, row.map((cell, i) => h("td", cells[i].className, cell)))))));
}

/** @param {[string, string][]} options Each a value and its text. @param {string} value @param {(value: string) => void} [changed] */
export function select(options, value, changed) {
  const element = h("select", { onchange: () => changed?.(element.value) },
    options.map(([key, text]) => h("option", { value: key }, text)));
  element.value = value;
  return element;
}

/** A place whose content is fetched. It keeps the old content until the new has come, and shows only the newest. */
export function slot(waiting = "Loading…") {
  const element = h("div", "slot", waiting && h("p", { className: "empty", role: "status" }, waiting));
  let [newest, seen] = [0, ""];

  /** @param {() => Promise<() => void>} prepare @param {boolean} [quietly] Nobody asked, so nothing is dimmed meanwhile. */
  async function settle(prepare, quietly) {
    const turn = ++newest;
    element.ariaBusy = quietly ? element.ariaBusy : "true";
    try {
      const show = await prepare();
      if (turn === newest) {
        show();
      }
    } catch (error) {
      if (turn === newest) {
        onNews(String(error), () => problem(error));
      }
    }

    element.ariaBusy = turn === newest ? null : element.ariaBusy;
  }

  /** What is drawn again loses its zoom, its scrolling and a screen reader's place. @param {string} text @param {() => Child} draw */
  function onNews(text, draw) {
    if (text !== seen) {
      fill(element, draw());
      seen = text;
    }
  }

  return Object.assign(element, {
    /** @param {() => Promise<Child>} make @param {boolean} [quietly] */
    load: (make, quietly) => settle(() => make().then((content) => () => onNews(`turn ${newest}`, () => content)), quietly),

    /** For what is asked again and again. @template T @param {Promise<T>} asked @param {(answer: T) => Child} draw */
    follow: (asked, draw, quietly = true) =>
      settle(() => asked.then((answer) => () => onNews(JSON.stringify(answer), () => draw(answer))), quietly),
  });
}
