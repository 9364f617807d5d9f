// Starts the page, and shows the view that the address names.

import { loadCatalogue, messageOf } from "./api.js";
import { part } from "./dom.js";
import { startEstimate } from "./estimate.js";
import { startLesson } from "./lesson.js";
import { startPlan, startSimulate } from "./studies.js";

/** @import {Catalogue} from "./api.js" */

/** What sets up each view, when it is first shown. @type {Map<string, (catalogue: Catalogue) => void>} */
const VIEWS = new Map([
  ["estimate", startEstimate],
  ["plan", startPlan],
  ["simulate", startSimulate],
  ["pond", startLesson],
]);

const started = new Set(["estimate"]);

/** @param {Catalogue} catalogue */
function showView(catalogue) {
  const wanted = location.hash.slice(1);
  const current = VIEWS.has(wanted) ? wanted : "estimate";
  for (const name of VIEWS.keys()) part(`${name}-view`).hidden = name !== current;
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#${current}` ? "page" : null;
  }
  if (!started.has(current)) VIEWS.get(current)?.(catalogue);
  started.add(current);
}

loadCatalogue().then(
  (catalogue) => {
    // At once, since it takes a file that is dropped on any view.
    startEstimate(catalogue);
    addEventListener("hashchange", () => showView(catalogue));
    showView(catalogue);
  },
  (error) => Object.assign(part("broken"), { hidden: false, textContent: messageOf(error) }),
);
