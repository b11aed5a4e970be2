import { post } from "../api.js";
import { form } from "../controls.js";
import { field, h, hint } from "../dom.js";
import { refresh } from "../places.js";

export function signInPage() {
  const key = h("input", { type: "password", required: true, autofocus: true, autocomplete: "current-password" });
  return h("section", "card sign-in",
    h("h1", {}, "Sign in"),
    hint("This server needs its API key, the setting Almanac:ApiKey."),
    form("Sign in", () => post("session", { json: { key: key.value } }).then(refresh), field("API key", key)));
}
