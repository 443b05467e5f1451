// Redraws the page whenever its pulse changes, keeping what the reader has opened or is typing.

import { find } from "./chart/dom.js";
import { pause } from "./requests.js";

const page = find(document, "#page");
// A page that answers a posted form cannot be fetched again, and one with typing in it must stay.
let keepsMain = "posted" in page.dataset;
const drawn = { header: page.dataset.stamp, main: page.dataset.stamp };

/** @param {string} address */
async function read(address) {
  const answer = await fetch(address, { cache: "no-store" });
  if (!answer.ok) throw new Error(answer.statusText);
  return answer.text();
}

function isInUse() {
  const isTyping = document.activeElement?.matches("main input, main select:not([data-view] *)");
  return keepsMain || isTyping || page.querySelector("[data-in-use]");
}

async function redraw() {
  const text = await read(page.dataset.posted ?? location.href);
  const fresh = find(new DOMParser().parseFromString(text, "text/html"), "#page");
  const states = new Map([...page.querySelectorAll("details")].map((each) => [each.id, each.open]));
  const focused = document.activeElement?.getAttribute("href");
  const wasInChart = document.activeElement?.role === "tree";
  for (const each of fresh.querySelectorAll("details"))
    each.open = (each.id ? states.get(each.id) : undefined) ?? each.open;
  for (const part of /** @type {("header" | "main")[]} */ (isInUse() ? ["header"] : ["header", "main"])) {
    find(page, part).replaceWith(find(fresh, part));
    drawn[part] = fresh.dataset.stamp;
  }
  if (focused)
    [...page.querySelectorAll("a")]
      .find((link) => link.getAttribute("href") === focused)
      ?.focus({ preventScroll: true });
  if (wasInChart)
    /** @type {HTMLElement | null} */ (page.querySelector("[role=tree]"))?.focus({ preventScroll: true });
  await bringToLife();
}

async function bringToLife() {
  for (const current of page.querySelectorAll("nav [aria-current]")) {
    if (current instanceof HTMLElement) current.parentElement?.scrollTo({ left: current.offsetLeft - 100 });
  }
  if (page.querySelector("schedule-chart")) await import("./chart/chart.js");
  if (page.querySelector("schedule-chart[data-editable]"))
    (await import("./editing/editing.js")).makeEditable(page);
}

let newestPreview = 0;

/** A form about a file's columns shows the tasks that its answers would give. @param {HTMLFormElement} form */
async function preview(form) {
  const own = ++newestPreview;
  const answer = await fetch(form.dataset.previews ?? "", { method: "POST", body: new FormData(form) });
  const html = await answer.text();
  if (answer.ok && own === newestPreview) find(page, "#preview").innerHTML = html;
}

page.addEventListener("change", ({ target }) => {
  const form = target instanceof Element ? target.closest("form") : null;
  if (form?.dataset.previews) preview(form);
});
page.addEventListener("input", ({ target }) => {
  keepsMain ||= !(target instanceof Element && target.closest("schedule-chart"));
});
page.addEventListener(
  "click",
  ({ target }) => target instanceof HTMLElement && "prints" in target.dataset && print(),
);
await bringToLife();
while (page.dataset.pulse) {
  await pause(1000);
  try {
    const stamp = document.hidden ? drawn.header : await read(page.dataset.pulse);
    if (stamp !== drawn.header || (stamp !== drawn.main && !isInUse())) await redraw();
    find(page, "#offline").hidden = true;
  } catch {
    find(page, "#offline").hidden = false;
  }
}
