// The results of a command: kept up to date, with their downloads and the matching command.

import { messageOf, run } from "./api.js";
import { button, capitalised, make } from "./dom.js";

/** @import {Call, Fault, View} from "./api.js" */

/** How long typing must pause before the work starts, in milliseconds. */
const PAUSE = 200;

const DOWNLOADS = { html: "Download the report", xlsx: "Workbook", csv: "CSV", json: "JSON" };

export class Results {
  /** Called with each reply. @type {(view: View) => void} */
  onView = () => {};
  /** The call whose results are shown. @type {Call | null} */
  #call = null;
  #job = new AbortController();
  #timer = 0;
  #working = make("div", { className: "working", hidden: true });
  #fault = make("div", { className: "fault", role: "alert", hidden: true });
  #spoken = make("p", { className: "spoken", role: "status" });
  #actions = make("div", { className: "actions", hidden: true });
  #command = make("code");
  #copy = button("Copy command", () => this.#copyCommand());
  #commandRow = make("div", { className: "command", hidden: true }, this.#command, this.#copy);
  #body = make("div", { className: "report" });

  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
    const stop = button("Stop", () => this.refuse("Stopped. Change an option to start again."));
    this.#working.append(make("progress", { ariaLabel: "Working" }), stop);
    for (const [format, label] of Object.entries(DOWNLOADS)) {
      this.#actions.append(button(label, () => this.#download(format)));
    }
    this.#actions.children[0].className = "main";
    root.classList.add("results");
    root.append(this.#working, this.#fault, this.#spoken, this.#actions, this.#commandRow, this.#body);
  }

  /**
   * Shows the results of `call` in place of any work under way, or nothing if there is no call.
   * @param {Call | null} call
   */
  update(call) {
    this.#restart(call !== null);
    if (!call) return this.#show({});
    const { signal } = this.#job;
    const sent = { ...call, options: { ...call.options } };
    this.#timer = setTimeout(async () => {
      /** @type {View} */
      const view = await run({ ...sent, width: this.root.clientWidth || undefined }, signal)
        .then((reply) => reply.json())
        .catch((error) => ({ error: { message: messageOf(error) } }));
      if (signal.aborted) return;
      this.#call = sent;
      this.#restart(false);
      this.#show(view);
    }, PAUSE);
  }

  /**
   * Stops any work, and shows this in place of results.
   * @param {string} message
   */
  refuse(message) {
    this.#restart(false);
    this.#show({ error: { message } });
  }

  /** @param {boolean} isBusy */
  #restart(isBusy) {
    clearTimeout(this.#timer);
    this.#job.abort();
    this.#job = new AbortController();
    this.#working.hidden = !isBusy;
    this.root.ariaBusy = `${isBusy}`;
  }

  /** @param {View} view */
  #show(view) {
    const folds = () => [...this.#body.querySelectorAll("details")];
    const title = (/** @type {Element} */ fold) => fold.firstElementChild?.textContent;
    const opened = new Set(folds().filter((fold) => fold.open).map(title));
    // The only markup that the page takes in: the report's body, escaped by the server.
    this.#body.innerHTML = view.html ?? "";
    for (const fold of folds()) fold.open = opened.has(title(fold));
    for (const figure of this.#body.querySelectorAll("figure[data-name]")) {
      const name = figure.getAttribute("data-name") ?? "";
      const save = (/** @type {string} */ format) => button(format.toUpperCase(), () => this.#download(format, name));
      figure.querySelector("figcaption")?.append(save("png"), save("svg"));
    }
    this.#complain(view.error);
    this.#actions.hidden = !view.html;
    this.#commandRow.hidden = !view.command;
    this.#command.textContent = view.command ?? "";
    this.#copy.textContent = "Copy command";
    this.#spoken.textContent = this.#body.querySelector(".headline, header")?.textContent ?? "";
    this.onView(view);
  }

  /** @param {Fault | null} [fault] */
  #complain(fault) {
    this.#fault.hidden = !fault;
    // A message that starts with a file's name must keep that name as it is.
    const message = fault?.message.replace(/^[a-z]+ /, capitalised) ?? "";
    this.#fault.replaceChildren(make("strong", {}, message), make("div", {}, fault?.remedy ?? ""));
  }

  /**
   * @param {string} format
   * @param {string} [figure]
   */
  async #download(format, figure) {
    if (!this.#call || !this.#working.hidden) return;
    this.#restart(true);
    const { signal } = this.#job;
    const study = this.#call.example ?? this.#call.files?.[0]?.name.replace(/\.\w+$/, "") ?? this.#call.command;
    try {
      const file = await (await run({ ...this.#call, format, figure }, signal)).blob();
      const href = URL.createObjectURL(file);
      make("a", { href, download: `${study}-${figure ?? (format === "html" ? "report" : "results")}.${format}` }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } catch (error) {
      if (!signal.aborted) this.#complain({ message: messageOf(error) });
    }
    if (!signal.aborted) this.#restart(false);
  }

  async #copyCommand() {
    try {
      await navigator.clipboard.writeText(this.#command.textContent ?? "");
      this.#copy.textContent = "Copied";
    } catch {
      // Browsers keep the clipboard from a page that another computer serves.
      getSelection()?.selectAllChildren(this.#command);
      this.#copy.textContent = "Press Ctrl+C";
    }
  }
}
