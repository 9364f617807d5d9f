// A control for each further file that a command takes, such as a table of visits to join.

import { button, capitalised, make, refill } from "./dom.js";

/** @import {Role} from "./api.js" */

/**
 * A copy, since a browser will not read a file again once it has been saved anew.
 * @param {File} file
 */
export const copyOf = async (file) => new File([await file.arrayBuffer()], file.name);

export class FurtherInputs {
  /** @type {Map<string, File>} */
  #files = new Map();
  /** @type {Role[]} */
  #roles = [];

  /**
   * @param {HTMLElement} root
   * @param {{bytes: number, refusal: string}} upload
   * @param {() => void} onChange
   */
  constructor(root, upload, onChange) {
    this.root = root;
    this.upload = upload;
    this.onChange = onChange;
  }

  /** The files in the roles that are shown. */
  get chosen() {
    return [...this.#files].filter(([role]) => this.#roles.some(({ name }) => name === role));
  }

  clear() {
    this.#files.clear();
    this.#draw();
  }

  /** @param {Role[]} roles */
  show(roles) {
    // Drawing the same controls again would lose a file that is being chosen.
    if (JSON.stringify(roles) === JSON.stringify(this.#roles)) return;
    this.#roles = roles;
    this.#draw();
  }

  #draw() {
    refill(this.root, ...this.#roles.map((role) => this.#field(role)));
  }

  /** @param {Role} role */
  #field({ name, help }) {
    const id = `input-${name}`;
    const file = this.#files.get(name);
    const hint = make("small", { id: `${id}-help` }, help);
    const control = file ? button(`Remove ${file.name}`, () => this.#set(name)) : this.#chooser(name, hint);
    Object.assign(control, { id }).setAttribute("aria-describedby", hint.id);
    const label = make("label", file ? {} : { htmlFor: id }, capitalised(name.replaceAll("-", " ")));
    return make("div", { className: "field" }, label, control, hint);
  }

  /**
   * @param {string} role
   * @param {HTMLElement} hint Where a refusal is shown.
   */
  #chooser(role, hint) {
    const chooser = make("input", { type: "file" });
    chooser.onchange = async () => {
      const [file] = chooser.files ?? [];
      if (!file) return;
      const isTooLarge = file.size > this.upload.bytes;
      const copy = isTooLarge ? null : await copyOf(file).catch(() => null);
      if (copy) return this.#set(role, copy);
      chooser.value = "";
      hint.textContent = isTooLarge ? this.upload.refusal : "That cannot be read. Is it a folder?";
    };
    return chooser;
  }

  /**
   * @param {string} role
   * @param {File} [file]
   */
  #set(role, file) {
    if (file) this.#files.set(role, file);
    else this.#files.delete(role);
    this.#draw();
    this.onChange();
  }
}
