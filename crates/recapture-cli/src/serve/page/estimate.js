// The estimate view: from a file, pasted cells, counts or an example to results.

import { find, part } from "./dom.js";
import { OptionsForm } from "./form.js";
import { copyOf, FurtherInputs } from "./inputs.js";
import { Results } from "./results.js";
import { Sheet } from "./sheet.js";

/** @import {Call, Catalogue, Options, Preview, Setting, View} from "./api.js" */

const SOURCES = ["file", "paste", "counts", "example"];

/** Options that are not folded away. */
const MAIN = ["sheet", "method", "interval", "level", "stress"];

/** The example that shows the most to someone new. */
const FIRST_EXAMPLE = "sunfish";

class EstimateView {
  source = "file";
  /** @type {File[]} */
  files = [];
  /** The design that the data were last read as. */
  recognised = "estimate";
  /** @type {Preview | null} */
  preview = null;
  design = find("design", HTMLSelectElement);
  example = find("example", HTMLSelectElement);
  cells = find("cells", HTMLTextAreaElement);
  counts = new OptionsForm(part("source-counts"), () => this.update());
  form = new OptionsForm(part("estimate-options"), () => this.update());
  sheet = new Sheet(this.form);
  results = new Results(part("estimate-results"));

  /** @param {Catalogue} catalogue */
  constructor(catalogue) {
    this.catalogue = catalogue;
    this.inputs = new FurtherInputs(part("further-inputs"), catalogue.upload, () => this.update());
    /** The first design whose counts can be typed. */
    this.counted = catalogue.estimate.find(({ counts }) => counts?.length) ?? catalogue.estimate[0];
    this.design.append(...catalogue.estimate.slice(1).map(({ name, title }) => new Option(title, name)));
    this.example.append(...catalogue.examples.map(({ name }) => new Option(name, name, false, name === FIRST_EXAMPLE)));
    this.counts.show({ settings: this.counted.settings.filter(({ name }) => this.counted.counts?.includes(name)), methods: [] }, () => true);
    this.results.onView = (view) => this.show(view);
  }

  /** @param {string} name */
  formOf(name) {
    return this.catalogue.estimate.find((form) => form.name === name) ?? this.catalogue.estimate[0];
  }

  /**
   * Starts afresh with data from `source`, since the old options may not suit them.
   * @param {string} source
   */
  use(source) {
    if (source !== this.source) this.inputs.clear();
    this.source = source;
    for (const name of SOURCES) part(`source-${name}`).hidden = name !== source;
    for (const radio of part("sources").querySelectorAll("input")) radio.checked = radio.value === source;
    const example = this.catalogue.examples.find(({ name }) => source === "example" && name === this.example.value);
    part("example-about").textContent = example?.description ?? "";
    this.design.value = source === "counts" ? this.counted.name : (example?.command ?? "estimate");
    this.design.disabled = source === "counts";
    this.preview = null;
    this.restart(example?.by ? { by: example.by } : {});
  }

  /** @param {Options} options */
  restart(options) {
    this.recognised = this.design.value;
    this.form.reset(options);
    this.sheet.reset();
    this.showForm();
    this.update();
  }

  /** Keeps the options that the design now chosen shares with all others. */
  changeDesign() {
    const shared = this.formOf("estimate").settings.map(({ name }) => name);
    const kept = Object.entries(this.form.values).filter(([name]) => shared.includes(name) && !["method", "interval"].includes(name));
    this.restart(Object.fromEntries(kept));
  }

  /** @param {File[]} files */
  async useFiles(files) {
    if (!files.length) return;
    part("file-names").textContent = files.map(({ name }) => name).join(", ");
    const { bytes, refusal } = this.catalogue.upload;
    const isTooLarge = files.reduce((sum, { size }) => sum + size, 0) > bytes;
    this.files = isTooLarge ? [] : await Promise.all(files.map(copyOf)).catch(() => []);
    this.use("file");
    if (!this.files.length) this.results.refuse(isTooLarge ? refusal : "That cannot be read. Is it a folder?");
  }

  /** @returns {Call | null} */
  call() {
    const call = { command: this.design.value, options: this.form.values, inputs: this.inputs.chosen };
    switch (this.source) {
      case "file":
        return this.files.length ? { ...call, files: this.files } : null;
      case "paste":
        return this.cells.value.trim() ? { ...call, files: [new File([this.cells.value], "pasted.txt")] } : null;
      case "example":
        return { ...call, example: this.example.value };
      default: {
        const options = { ...call.options, ...this.counts.values };
        return this.counted.counts?.every((name) => name in options) ? { ...call, options } : null;
      }
    }
  }

  update() {
    const call = this.call();
    part("welcome").hidden = call !== null;
    this.results.update(call);
  }

  /** @param {View} view */
  show(view) {
    this.recognised = view.design ?? this.recognised;
    this.preview = view.preview ?? null;
    this.showForm();
    this.sheet.show(this.preview, view.error ?? null);
  }

  /** The menus above the columns stand for `column` and `by`, and `sheet` is a menu if need be. */
  showForm() {
    const { settings, methods, counts = [], inputs = [] } = this.formOf(this.recognised);
    this.inputs.show(this.source === "counts" ? [] : inputs);
    const sheets = this.preview?.sheets ?? [];
    const isWanted = (/** @type {Setting} */ setting) =>
      ![...counts, "column", "by"].includes(setting.name) && (setting.name !== "sheet" || sheets.length > 1);
    const fields = settings.filter(isWanted).map((one) => (one.name === "sheet" ? { ...one, choices: sheets } : one));
    this.form.show({ settings: fields, methods }, ({ name }) => MAIN.includes(name));
  }
}

/**
 * Takes files dropped anywhere, and cells pasted outside a field.
 * @param {EstimateView} view
 */
function takeDrops(view) {
  const highlight = (/** @type {boolean} */ isOn) => document.body.classList.toggle("dragging", isOn);
  addEventListener("dragleave", () => highlight(false));
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    highlight(true);
  });
  addEventListener("drop", (event) => {
    highlight(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    location.hash = "estimate";
    view.useFiles([...event.dataTransfer.files]);
  });
  document.addEventListener("paste", (event) => {
    const text = event.clipboardData?.getData("text/plain");
    const isTyping = document.activeElement?.matches("textarea, input:not([type])");
    if (!text || isTyping || part("estimate-view").hidden) return;
    view.cells.value = text;
    view.use("paste");
  });
}

/** @param {Catalogue} catalogue */
export function startEstimate(catalogue) {
  const view = new EstimateView(catalogue);
  for (const radio of part("sources").querySelectorAll("input")) radio.onchange = () => view.use(radio.value);
  const chooser = find("files", HTMLInputElement);
  chooser.onchange = async () => {
    await view.useFiles([...(chooser.files ?? [])]);
    // So that the same file, once mended, can be chosen again.
    chooser.value = "";
  };
  view.cells.oninput = (event) => {
    const isNew = event instanceof InputEvent && event.inputType === "insertFromPaste";
    if (isNew) view.use("paste");
    else view.update();
  };
  view.example.onchange = () => view.use("example");
  view.design.onchange = () => view.changeDesign();
  part("try").onclick = () => {
    view.use("example");
    view.example.focus();
  };
  takeDrops(view);
  view.use("file");
}
