// Controls that act. A failure is shown in a dialog, or under its form.
import { fill, h, problem } from "./dom.js";

/**
 * @param {string} title
 * @param {Child} content
 * @param {string} [verb] What the button that agrees says. Without one, the dialog only informs.
 * @returns {Promise<boolean>}
 */
export function ask(title, content, verb) {
  const dialog = h("dialog", { ariaLabel: title }, h("h2", {}, title), h("div", {}, content),
    h("form", { method: "dialog", className: "tools" },
      h("button", { autofocus: true }, verb ? "Keep it" : "Close"),
      verb && h("button", { className: "danger", value: "yes" }, verb)));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => {
    dialog.remove();
    resolve(dialog.returnValue === "yes");
  }));
}

/** Does one thing at a time. A disabled button would lose the focus. @param {HTMLElement} control @param {() => unknown} work */
async function busy(control, work) {
  if (!control.ariaDisabled) {
    control.ariaDisabled = "true";
    try {
      await work();
    } finally {
      control.ariaDisabled = null;
    }
  }
}

/** @param {string} text @param {() => unknown} work @param {Partial<HTMLButtonElement>} [properties] */
export function button(text, work, properties) {
  const element = h("button", { type: "button", ...properties }, text);
  element.onclick = () => busy(element, work).catch((error) => ask("That did not work", problem(error)));
  return element;
}

/** @param {string} text @param {(file: File) => unknown} work @param {Partial<HTMLButtonElement>} [properties] */
export function fileButton(text, work, properties) {
  const input = h("input", { type: "file", hidden: true });
  const element = button(text, () => input.click(), properties);
  input.onchange = () => {
    const [file] = input.files ?? [];
    input.value = "";
    busy(element, () => file && work(file)).catch((error) => ask("That did not work", problem(error)));
  };
  return [element, input];
}

/** @param {string} verb @param {() => Promise<unknown>} work @param {Child} fields @param {Child} [below] */
export function form(verb, work, fields, below) {
  const [submit, failure] = [h("button", "primary", verb), h("div")];
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    fill(failure, null);
    busy(submit, work).catch((error) => fill(failure, problem(error)));
  };
  return h("form", { onsubmit }, h("div", "fields", fields, submit), failure, below);
}

/** @param {string} id @param {number} offset @param {number} size @param {boolean} hasMore @param {(offset: number) => unknown} turn */
export const pager = (id, offset, size, hasMore, turn) =>
  (offset > 0 || hasMore) && h("div", "tools",
    button("Previous", () => turn(Math.max(0, offset - size)), { id: `${id}-previous`, ariaDisabled: offset === 0 ? "true" : null }),
    button("Next", () => turn(offset + size), { id: `${id}-next`, ariaDisabled: hasMore ? null : "true" }));
