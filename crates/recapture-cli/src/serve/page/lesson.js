// The classroom lesson: mark, mix, recapture, guess and reveal; then repeat, and break the rules.

import { messageOf, run } from "./api.js";
import { find, part, say, whole } from "./dom.js";
import { Pond } from "./pond.js";
import { Repeats } from "./repeats.js";

/** @typedef {{method: string, estimate: number | null, lower: number, upper: number | null}} Estimate */

/** The first pond is Johnson's bowl; later ones have any size in this range. */
const FIRST_SIZE = 323;
const SIZES = { least: 200, most: 500 };

/** @param {string} id */
const number = (id) => find(id, HTMLInputElement).valueAsNumber;

class Lesson {
  pond = new Pond(FIRST_SIZE);
  counts = { marked: 0, caught: 0, recaptured: 0 };
  forms = [...part("steps").querySelectorAll("form")];
  story = part("story");
  repeats = new Repeats();

  /**
   * Lets only the step at `index` be taken.
   * @param {number} index
   */
  goTo(index) {
    this.forms.forEach((form, place) => {
      for (const control of form.elements) control.toggleAttribute("disabled", place !== index);
      if (form.parentElement) form.parentElement.ariaCurrent = place === index ? "step" : null;
    });
  }

  begin() {
    find("guess", HTMLInputElement).value = "";
    part("repeats").hidden = true;
    this.repeats.clear();
    this.goTo(0);
    say(this.story, "The water is murky and the fish will not keep still, so you cannot count them. But you can tag some.", ...brokenRules());
  }

  mark() {
    this.counts.marked = number("to-mark");
    this.pond.mark(this.counts.marked);
    say(this.story, `You tagged ${this.counts.marked} fish and put them back. They are all by one bank, so a catch now would not be a fair sample.`);
  }

  mix() {
    this.pond.mix(number("tag-loss"));
    say(this.story, "Now the tagged fish are spread through the pond. Their share of a catch should be about their share of the pond.");
  }

  recapture() {
    const [{ marked }, caught] = [this.counts, number("to-catch")];
    const recaptured = this.pond.recapture(caught, number("boldness"));
    this.counts = { marked, caught, recaptured };
    const hint = recaptured ? `If your ${marked} tagged fish are that share of the whole pond, how many fish are there?` : "What does that say about the size of the pond?";
    say(this.story, `Of the ${caught} that you caught, ${recaptured} ${recaptured === 1 ? "has a tag" : "have tags"}. ${hint}`);
  }

  async reveal() {
    const { pond, counts } = this;
    const guess = number("guess");
    const sentences = await estimates(counts).catch((error) => [messageOf(error)]);
    pond.reveal();
    say(this.story, `There are ${pond.size} fish. You guessed ${whole(guess)}.`, ...sentences);
    this.story.children[0].className = "headline";
    part("repeats").hidden = false;
  }

  repeat() {
    const { marked, caught } = this.counts;
    this.repeats.play({ population: this.pond.size, marked, caught, tagLoss: number("tag-loss"), boldness: number("boldness") });
  }
}

/** The rules that the sliders have broken, which hold for a new pond too. */
function brokenRules() {
  return [
    ...(number("tag-loss") > 0 ? ["In this pond, some tags fall off."] : []),
    ...(number("boldness") > 1 ? ["In this pond, tagged fish are easier to catch."] : []),
  ];
}

/**
 * What the two formulas make of the counts, as the server works them out.
 * @param {{marked: number, caught: number, recaptured: number}} counts
 */
async function estimates({ marked, caught, recaptured }) {
  const options = { marked: `${marked}`, caught: `${caught}`, recaptured: `${recaptured}`, method: "petersen,chapman" };
  const analysis = await (await run({ command: "petersen", options, format: "json" })).json();
  /** @type {Estimate[]} */
  const rows = analysis.results[0].estimates;
  const [petersen, chapman] = ["petersen", "chapman"].map((name) => rows.find(({ method }) => method === name));
  if (!petersen || !chapman) return [];
  const value = (/** @type {Estimate} */ { estimate }) => (estimate === null ? "has no answer" : `gives ${whole(estimate)}`);
  const range = chapman.upper === null ? `at least ${whole(chapman.lower)}` : `from ${whole(chapman.lower)} to ${whole(chapman.upper)}`;
  return [
    `Petersen's formula, ${marked} × ${caught} ÷ ${recaptured}, ${value(petersen)}.`,
    `Chapman's, (${marked} + 1) × (${caught} + 1) ÷ (${recaptured} + 1) − 1, ${value(chapman)}.`,
    `With 95% confidence, this one catch could only say that there are ${range}.`,
  ];
}

export function startLesson() {
  const lesson = new Lesson();
  const steps = [lesson.mark, lesson.mix, lesson.recapture, lesson.reveal];
  const next = ["mix", "to-catch", "guess", "repeat"];
  lesson.forms.forEach((form, index) => {
    form.onsubmit = async (event) => {
      event.preventDefault();
      await steps[index].call(lesson);
      lesson.goTo(index + 1);
      part(next[index]).focus({ preventScroll: true });
    };
  });
  part("new-pond").onclick = () => {
    lesson.pond = new Pond(SIZES.least + Math.floor(Math.random() * (SIZES.most - SIZES.least)));
    lesson.begin();
    part("mark").focus();
  };
  const showRules = () => {
    part("tag-loss-shown").textContent = `${whole(100 * number("tag-loss"))}%`;
    part("boldness-shown").textContent = number("boldness") === 1 ? "just" : `${number("boldness")} times`;
  };
  for (const slider of [part("tag-loss"), part("boldness")]) {
    slider.oninput = showRules;
    slider.onchange = () => lesson.repeat();
  }
  part("repeat").onclick = () => lesson.repeat();
  showRules();
  lesson.begin();
}
