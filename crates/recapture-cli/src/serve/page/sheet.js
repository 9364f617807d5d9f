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
    const { columns, rows, length, width } = preview;
    const [hasRow, hasColumn] = [rows, columns].map((parts) => parts.some((one) => one.is_faulty));
    const wrong = (/** @type {boolean} */ isWrong) => (isWrong ? { className: "wrong", title: fault?.message } : {});
    const heading = (/** @type {Column} */ column) =>
      make("th", { scope: "col", ...wrong(column.is_faulty && !hasRow) }, column.name, this.#menu(column, preview));
    const line = (/** @type {Preview["rows"][0]} */ { number, cells, is_faulty }) => {
      const shown = columns.map((column, place) => make("td", wrong(is_faulty && (column.is_faulty || !hasColumn)), cells[place]));
      return make("tr", {}, make("th", { scope: "row" }, `${number}`), ...shown);
    };
    const head = make("thead", {}, make("tr", {}, make("th", { scope: "col" }, "row"), ...columns.map(heading)));
    const cells = make("div", { className: "cells", tabIndex: 0, role: "group", ariaLabel: "The first rows" }, make("table", {}, head, make("tbody", {}, ...rows.map(line))));
    const some = (/** @type {number} */ shown, /** @type {number} */ all, /** @type {string} */ noun) =>
      shown < all ? ` Showing ${whole(shown)} of ${whole(all)} ${noun}.` : "";
    const note = `If a column was misread, change its menu.${some(rows.length, length, "rows")}${some(columns.length, width, "columns")}`;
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
