// Forms, built from the server's tables of options and methods.

import { capitalised, make, refill } from "./dom.js";

/** @import {Form, Method, Options, Setting} from "./api.js" */

/** The options of one command, as fields. An option left empty is not sent. */
export class OptionsForm {
  /** @type {Options} */
  values = {};
  #shown = "";

  /**
   * @param {HTMLElement} root
   * @param {() => void} onChange
   */
  constructor(root, onChange) {
    this.root = root;
    this.onChange = onChange;
  }

  /** @param {Options} values */
  reset(values) {
    this.values = { ...values };
    this.#shown = "";
  }

  /**
   * @param {string} name
   * @param {string} value
   */
  set(name, value) {
    if (value) this.values[name] = value;
    else delete this.values[name];
  }

  /**
   * Shows a field for each option: first those that `isMain` picks, and the others folded.
   * @param {Pick<Form, "settings" | "methods">} form
   * @param {(setting: Setting) => boolean} isMain
   */
  show({ settings, methods }, isMain) {
    // Building the same fields again would take the caret from someone who is typing.
    const wanted = JSON.stringify([settings, methods]);
    if (wanted === this.#shown) return;
    this.#shown = wanted;
    const fields = (/** @type {boolean} */ main) =>
      settings.filter((one) => isMain(one) === main).map((one) => this.#field(one, methods));
    const [main, more] = [fields(true), fields(false)];
    const folded = this.#folded("more", "More options", more);
    refill(this.root, ...main, ...(more.length ? [folded] : []));
  }

  /**
   * A fold that stays open if it was.
   * @param {string} name
   * @param {string} title
   * @param {Node[]} children
   */
  #folded(name, title, children) {
    const id = `${this.root.id}-${name}`;
    const open = document.getElementById(id)?.hasAttribute("open") ?? false;
    return make("details", { id, open }, make("summary", {}, title), ...children);
  }

  /**
   * @param {string} name
   * @param {string} value
   */
  #change(name, value) {
    this.set(name, value.trim());
    this.onChange();
  }

  /**
   * @param {Setting} setting
   * @param {Method[]} methods
   */
  #field(setting, methods) {
    if (setting.name === "method" && methods.length) return this.#methods(methods);
    const id = `${this.root.id}-${setting.name}`;
    const control = Object.assign(this.#control(setting, setting.default ?? ""), { id });
    const title = setting.name.length > 1 ? capitalised(setting.name.replaceAll("-", " ")) : setting.name;
    const label = make("label", { htmlFor: id }, title);
    const hint = make("small", { id: `${id}-help` }, setting.help.replaceAll("`", ""));
    control.setAttribute("aria-describedby", hint.id);
    if (setting.value === null) label.prepend(control, " ");
    return make("div", { className: "field" }, label, setting.value === null ? "" : control, hint);
  }

  /**
   * @param {Setting} setting
   * @param {string} usual Its default, in words.
   */
  #control({ name, value, choices }, usual) {
    const current = this.values[name] ?? "";
    if (value === null) {
      const box = make("input", { type: "checkbox", checked: current === "true" });
      box.onchange = () => this.#change(name, box.checked ? "true" : "");
      return box;
    }
    if (choices.length) {
      const menu = make("select", {}, new Option(usual ? `${usual} (default)` : "default", ""));
      menu.append(...choices.map((choice) => new Option(choice, choice, false, choice === current)));
      menu.onchange = () => this.#change(name, menu.value);
      return menu;
    }
    const input = make("input", { value: current, placeholder: usual, autocomplete: "off", spellcheck: false });
    input.oninput = () => this.#change(name, input.value);
    return input;
  }

  /** @param {Method[]} methods */
  #methods(methods) {
    const chosen = new Set(this.values.method?.split(","));
    const boxes = methods.map(({ name, description }) => {
      const box = make("input", { type: "checkbox", id: `${this.root.id}-method-${name}`, checked: chosen.has(name) });
      box.onchange = () => {
        if (!chosen.delete(name)) chosen.add(name);
        this.#change("method", [...chosen].join(","));
      };
      return make("label", { className: "choice" }, box, ` ${name}`, make("small", {}, description));
    });
    const hint = make("small", {}, "With none ticked, the usual ones are run.");
    return this.#folded("methods", "Choose methods", [hint, ...boxes]);
  }
}
