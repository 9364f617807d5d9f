// The data as they were read, with a menu above each column to correct its role.

import { make, part, refill, whole } from "./dom.js";

/** @import {Column, Fault, Preview} from "./api.js" */
/** @import {OptionsForm} from "./form.js" */

/** The roles that are not parts of a study, and their words in a menu. */
const OTHER_ROLES = new Map([
  ["by", "group by this"],
  ["ignore", "ignore"],
]);

export class Sheet {
  /** The roles that the user chose, by the columns' references. @type {Map<string, string>} */
  #chosen = new Map();

  /** @param {OptionsForm} form Where the choices go, as the options `column` and `by`. */
  constructor(form) {
    this.form = form;
  }

  /** Forgets the choices, but for the groups that the form already has. */
  reset() {
    this.#chosen = new Map(this.form.values.by?.split(",").map((reference) => [reference, "by"]));
    this.form.set("column", "");
  }

  /**
   * @param {Preview | null} preview
   * @param {Fault | null} fault
   */
  show(preview, fault) {
    part("sheet").hidden = !preview?.columns.length;
    if (!preview) return;
    const { columns, rows, length } = preview;
    const faulty = columns.findIndex(({ name }) => name === fault?.column);
    const wrong = (/** @type {boolean} */ isWrong) => (isWrong ? { className: "wrong", title: fault?.message } : {});
    const heading = (/** @type {Column} */ column, /** @type {number} */ place) =>
      make("th", { scope: "col", ...wrong(place === faulty && !fault?.row) }, column.name, this.#menu(column, preview));
    const line = (/** @type {Preview["rows"][0]} */ { number, cells }) => {
      const isWrong = (/** @type {number} */ place) => number === fault?.row && (faulty < 0 || place === faulty);
      const shown = columns.map((_, place) => make("td", wrong(isWrong(place)), cells[place] ?? ""));
      return make("tr", {}, make("th", { scope: "row" }, `${number}`), ...shown);
    };
    const head = make("thead", {}, make("tr", {}, make("th", { scope: "col" }, "row"), ...columns.map(heading)));
    const cells = make("div", { className: "cells" }, make("table", {}, head, make("tbody", {}, ...rows.map(line))));
    const note = rows.length < length ? `Showing ${whole(rows.length)} of ${whole(length)} rows.` : "";
    const left = part("sheet-body").querySelector(".cells")?.scrollLeft ?? 0;
    refill(part("sheet-body"), cells, make("p", { className: "hint" }, note));
    if (fault) part("sheet").toggleAttribute("open", true);
    const marked = cells.querySelector("td.wrong");
    if (marked instanceof HTMLElement) cells.scrollTo(marked.offsetLeft - 80, marked.offsetTop - cells.clientHeight / 2);
    else cells.scrollLeft = left;
  }

  /**
   * @param {Column} column
   * @param {Preview} preview
   */
  #menu(column, { columns, roles }) {
    const current = this.#chosen.get(column.reference) ?? column.role ?? "";
    const id = `role-${columns.indexOf(column)}`;
    const menu = make("select", { id, ariaLabel: `Role of ${column.name}`, className: ["", "ignore"].includes(current) ? "" : "used" });
    const blank = this.#chosen.has(column.reference) || current ? "(automatic)" : "(no role)";
    for (const role of new Set(["", ...roles, ...OTHER_ROLES.keys(), current])) {
      menu.append(new Option(OTHER_ROLES.get(role) ?? (role.replaceAll("_", " ") || blank), role, false, role === current));
    }
    menu.onchange = () => this.#choose(column, menu.value, columns);
    return menu;
  }

  /**
   * @param {Column} column
   * @param {string} role
   * @param {Column[]} columns
   */
  #choose(column, role, columns) {
    // A role that several columns play, such as the occasions, gains a column and loses none.
    const others = columns.filter((other) => role && other.role === role);
    if (others.length > 1) others.forEach(({ reference }) => this.#chosen.set(reference, role));
    if (role) this.#chosen.set(column.reference, role);
    else this.#chosen.delete(column.reference);
    const place = (/** @type {string} */ reference) => columns.findIndex((other) => other.reference === reference);
    const chosen = [...this.#chosen].sort(([one], [other]) => place(one) - place(other));
    const parts = chosen.filter(([, role]) => role !== "by").map(([reference, role]) => `${role}=${reference}`);
    this.form.set("column", parts.join(","));
    this.form.set("by", chosen.filter(([, role]) => role === "by").map(([reference]) => reference).join(","));
    this.form.onChange();
  }
}
