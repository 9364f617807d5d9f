// The pond of the lesson: fish that can be tagged, mixed and caught. It estimates nothing.

import { find, shape } from "./dom.js";

/** @typedef {{element: SVGElement, x: number, y: number, isTagged: boolean}} Fish */

/** The water and the tray, as index.html draws them, less a margin. */
const WATER = { x: 320, y: 140, across: 302, down: 126 };
const TRAY = { y: 326, width: 592, height: 70 };

export class Pond {
  #scene = find("scene", SVGSVGElement);
  /** @type {Fish[]} */
  #fish;

  /** @param {number} size */
  constructor(size) {
    this.size = size;
    this.#fish = Array.from({ length: size }, () => {
      const body = shape("path", { d: "M8 0Q3-7-4-1L-8-4V4L-4 1Q3 7 8 0" });
      const element = shape("g", { class: "fish" }, body, shape("circle", { cx: 1.5, r: 1.6 }));
      return { element, x: 0, y: 0, isTagged: false };
    });
    this.#fish.forEach(swim);
    this.#scene.classList.remove("revealed");
    find("fish", SVGGElement).replaceChildren(...this.#fish.map(({ element }) => element));
  }

  /**
   * Tags the fish nearest to one bank, which is why they must mix.
   * @param {number} count
   */
  mark(count) {
    const distance = (/** @type {Fish} */ { x, y }) => Math.hypot(x, y - WATER.y);
    this.#fish.sort((one, other) => distance(one) - distance(other));
    for (const fish of this.#fish.slice(0, count)) tag(fish, true);
  }

  /** @param {number} tagLoss The chance that a tag falls off. */
  mix(tagLoss) {
    for (const fish of this.#fish) {
      if (Math.random() < tagLoss) tag(fish, false);
      swim(fish);
    }
  }

  /**
   * Lifts a catch into the tray, and gives how many of them have tags.
   * @param {number} count
   * @param {number} boldness How many times as easy to catch a tagged fish is.
   */
  recapture(count, boldness) {
    // Each fish reaches the net after a random wait, and the first ones there are caught.
    const wait = (/** @type {Fish} */ fish) => -Math.log(1 - Math.random()) / (fish.isTagged ? boldness : 1);
    const queue = this.#fish.map((fish) => ({ fish, wait: wait(fish) })).sort((one, other) => one.wait - other.wait);
    const caught = queue.slice(0, count).map(({ fish }) => fish);
    caught.sort((one, other) => Number(other.isTagged) - Number(one.isTagged));
    const rows = Math.ceil(Math.sqrt(count / 6));
    const columns = Math.ceil(count / rows);
    const pitch = Math.min(TRAY.width / columns, 36);
    caught.forEach((fish, index) => {
      fish.element.classList.add("caught");
      const x = WATER.x + (Math.floor(index / rows) - (columns - 1) / 2) * pitch;
      const y = TRAY.y + (((index % rows) - (rows - 1) / 2) * TRAY.height) / rows;
      fish.element.style.transform = `translate(${x}px, ${y}px) rotate(0deg) scale(${pitch / 19})`;
    });
    return caught.filter(({ isTagged }) => isTagged).length;
  }

  reveal() {
    this.#scene.classList.add("revealed");
  }
}

/**
 * @param {Fish} fish
 * @param {boolean} isTagged
 */
function tag(fish, isTagged) {
  fish.isTagged = isTagged;
  fish.element.classList.toggle("tagged", isTagged);
}

/**
 * Sends a fish anywhere in the water.
 * @param {Fish} fish
 */
function swim(fish) {
  const [angle, reach] = [2 * Math.PI * Math.random(), Math.sqrt(Math.random())];
  fish.x = WATER.x + WATER.across * reach * Math.cos(angle);
  fish.y = WATER.y + WATER.down * reach * Math.sin(angle);
  fish.element.style.transform = `translate(${fish.x}px, ${fish.y}px) rotate(${360 * Math.random()}deg) scale(1)`;
}
