// The pond's study a thousand times over. The server simulates; this piles up its estimates.

import { messageOf, run } from "./api.js";
import { capitalised, make, part, say, shape, whole } from "./dom.js";

/**
 * @typedef {{population: number, marked: number, caught: number, tagLoss: number, boldness: number}} Study
 * @typedef {object} Performance
 * @property {string} method
 * @property {(number | null)[]} estimates
 * @property {number | null} mean
 * @property {number | null} sd
 * @property {number | null} relative_bias
 */

const REPLICATES = 1000;

/** How long the piles take to build, in milliseconds. */
const DURATION = 4000;

/** The bins' width in fish, and how many times the truth they reach. The last holds all beyond. */
const BIN = 25;
const REACH = 3;

const BARS = { top: 20, bottom: 120 };

/** One method's estimates as a histogram that grows. */
class Pile {
  count = make("span", { className: "hint" });
  bars = shape("path", { class: "bars" });

  /**
   * @param {Performance} performance
   * @param {number} truth
   * @param {number} width In pixels.
   */
  constructor({ method, estimates }, truth, width) {
    this.estimates = estimates;
    this.bins = Math.ceil((REACH * truth) / 100) * (100 / BIN) + 1;
    this.pitch = (width - 40) / this.bins;
    const at = (/** @type {number} */ fish) => 8 + (fish / BIN) * this.pitch;
    const text = (/** @type {number} */ fish, /** @type {number} */ y, /** @type {string} */ words) =>
      shape("text", { x: at(fish), y, "text-anchor": "middle" }, words);
    const [last, step] = [(this.bins - 1) * BIN, width > 600 ? 200 : 400];
    const ticks = Array.from({ length: Math.floor((last - step / 2) / step) + 1 }, (_, index) => index * step);
    const drawing = shape(
      "svg",
      { viewBox: `0 0 ${width} ${BARS.bottom + 24}`, role: "img", "aria-label": `A histogram of ${method} estimates` },
      this.bars,
      shape("path", { class: "axis", d: `M8 ${BARS.bottom}H${at(last + BIN)}${[...ticks, last].map((fish) => `M${at(fish)} ${BARS.bottom}v4`).join("")}` }),
      shape("path", { class: "truth", d: `M${at(truth)} ${BARS.top - 4}V${BARS.bottom}` }),
      text(truth, 12, `truth: ${truth}`),
      ...ticks.map((fish) => text(fish, BARS.bottom + 18, whole(fish))),
      text(last, BARS.bottom + 18, `${whole(last)}+`),
    );
    this.element = make("div", { className: "pile" }, make("h3", {}, `${capitalised(method)} `, this.count), drawing);
  }

  /** @param {number} studies How many of the estimates to count. */
  heights(studies) {
    const heights = Array(this.bins).fill(0);
    for (const estimate of this.estimates.slice(0, studies)) {
      if (estimate !== null) heights[Math.min(Math.floor(estimate / BIN), this.bins - 1)] += 1;
    }
    return heights;
  }

  /**
   * @param {number} studies
   * @param {number} tallest The count that fills the height.
   */
  draw(studies, tallest) {
    const bar = (/** @type {number} */ count, /** @type {number} */ bin) => {
      const height = count && Math.max(1.5, (count / tallest) * (BARS.bottom - BARS.top));
      return `M${8 + bin * this.pitch} ${BARS.bottom}v${-height}h${this.pitch - 1}v${height}z`;
    };
    this.bars.setAttribute("d", this.heights(studies).map(bar).join(""));
    const without = this.estimates.slice(0, studies).filter((estimate) => estimate === null).length;
    this.count.textContent = `${whole(studies)} studies${without ? `, ${without} with no answer` : ""}`;
  }
}

/** @param {Performance} performance */
function summary({ method, mean, sd, relative_bias: bias }) {
  if (mean === null || bias === null) return `${capitalised(method)} never had an answer.`;
  const off = Math.abs(bias) < 0.005 ? "right on the truth" : `${whole(100 * Math.abs(bias))}% too ${bias > 0 ? "high" : "low"}`;
  return `${capitalised(method)} averaged ${whole(mean)}, ${off}${sd === null ? "" : `, with a standard deviation of ${whole(sd)}`}.`;
}

/** @param {Study} study */
function moral({ tagLoss, boldness }) {
  if (tagLoss > 0 && boldness > 1) return "The two faults pull opposite ways. If they cancel, that is luck.";
  if (tagLoss > 0) return "Lost tags mean too few recaptures, so the pond seems fuller than it is. No formula can see that.";
  if (boldness > 1) return "Easy recaptures mean too many of them, so the pond seems emptier than it is. No formula can see that.";
  return "A catch with very few tags throws Petersen's formula far too high. Chapman's extra 1s rein it in. Now break a rule.";
}

export class Repeats {
  #job = new AbortController();

  clear() {
    this.#job.abort();
    this.#job = new AbortController();
    part("piles").replaceChildren();
    say(part("verdict"));
  }

  /** @param {Study} study */
  async play(study) {
    this.clear();
    const { signal } = this.#job;
    const options = {
      design: "petersen",
      method: "petersen,chapman",
      interval: "none",
      population: `${study.population}`,
      marked: `${study.marked}`,
      caught: `${study.caught}`,
      "tag-loss": `${study.tagLoss}`,
      "trap-response": `${study.boldness}`,
      replicates: `${REPLICATES}`,
      seed: `${Math.floor(Math.random() * 1e9)}`,
    };
    try {
      /** @type {{results: Performance[]}} */
      const { results } = await (await run({ command: "simulate", options, format: "json" }, signal)).json();
      await build(results, study.population, signal);
      if (!signal.aborted) say(part("verdict"), ...results.map(summary), moral(study));
    } catch (error) {
      if (!signal.aborted) say(part("verdict"), messageOf(error));
    }
  }
}

/**
 * Adds the studies to the piles, slowly at first.
 * @param {Performance[]} results
 * @param {number} truth
 * @param {AbortSignal} signal
 */
async function build(results, truth, signal) {
  const piles = results.map((performance) => new Pile(performance, truth, part("piles").clientWidth));
  part("piles").replaceChildren(...piles.map(({ element }) => element));
  const tallest = Math.max(1, ...piles.flatMap((pile) => pile.heights(REPLICATES)));
  const duration = matchMedia("(prefers-reduced-motion: reduce)").matches ? 1 : DURATION;
  const start = performance.now();
  for (let done = 0; done < 1 && !signal.aborted; ) {
    await new Promise(requestAnimationFrame);
    done = Math.min(1, (performance.now() - start) / duration);
    for (const pile of piles) pile.draw(Math.ceil(REPLICATES * done ** 2), tallest);
  }
}
