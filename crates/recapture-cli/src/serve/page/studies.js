// The views for studies that are not done yet: planning one, and simulating many.

import { find, make, part } from "./dom.js";
import { OptionsForm } from "./form.js";
import { Results } from "./results.js";

/** @import {Catalogue, Form, Options} from "./api.js" */

/**
 * One entry of a view's menu.
 * @typedef {object} Choice
 * @property {string} group
 * @property {string} label
 * @property {Pick<Form, "settings" | "methods">} form
 * @property {Options} fixed The options that choosing it sets.
 * @property {Options} start What its fields hold at first.
 */

/** The options of a simulation that stay in view: how to run it, and the size of the study. */
const MAIN = "method replicates population marked caught samples sample-size strata occasions passes lists capture survival".split(" ");

/**
 * First values for the options that have no defaults.
 * @param {Form} form
 * @returns {Options}
 */
const suggestions = ({ settings }) => Object.fromEntries(settings.flatMap(({ name, suggested }) => (suggested ? [[name, suggested]] : [])));

/**
 * @param {string} command
 * @param {Choice[]} choices
 * @param {(name: string) => boolean} isMain Which options are not folded away.
 */
function start(command, choices, isMain) {
  const menu = find(`${command}-choice`, HTMLSelectElement);
  for (const label of new Set(choices.map(({ group }) => group))) {
    const options = choices.filter(({ group }) => group === label).map((choice) => new Option(choice.label));
    menu.append(make("optgroup", { label }, ...options));
  }
  const results = new Results(part(`${command}-results`));
  const update = () => results.update({ command, options: { ...choices[menu.selectedIndex].fixed, ...fields.values } });
  const fields = new OptionsForm(part(`${command}-options`), update);
  const choose = () => {
    const { form, start } = choices[menu.selectedIndex];
    fields.reset(start);
    fields.show(form, (setting) => isMain(setting.name));
    update();
  };
  menu.onchange = choose;
  choose();
}

/**
 * @param {Form[]} forms
 * @param {(form: Form) => Options} start
 * @returns {Choice[]}
 */
const designs = (forms, start) =>
  forms.map((form) => ({ group: "Designs", label: form.title, form, fixed: { design: form.name }, start: start(form) }));

/** @param {Catalogue} catalogue */
export function startPlan({ plan }) {
  const choices = designs(plan, () => ({ population: "2000", precision: "25%" }));
  start("plan", choices, (name) => !["seed", "replicates"].includes(name));
}

/** @param {Catalogue} catalogue */
export function startSimulate({ simulate, presets }) {
  const isShared = (/** @type {string} */ name) => simulate.every(({ settings }) => settings.some((one) => one.name === name));
  const settings = simulate[0].settings.filter(({ name }) => isShared(name) && !["population", "interval"].includes(name));
  const ready = presets.map((preset) => ({ group: "Ready-made", label: preset, form: { settings, methods: [] }, fixed: { preset }, start: {} }));
  start("simulate", [...designs(simulate, suggestions), ...ready], (name) => MAIN.includes(name));
}
