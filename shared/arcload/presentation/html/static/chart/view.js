// What the reader has chosen to see. It is kept in the address, so it can be shared and reloaded.

import { count } from "./dom.js";

export const FILTERS = ["q", "order", "shop", "skill", "late", "critical", "weeks"];

export class View {
  /** @param {HTMLFormElement} form Its controls are named as the address's parameters. */
  constructor(form) {
    this.form = form;
    this.parameters = new URLSearchParams(location.search);
    this.fill();
  }

  /** @param {string} name */
  get(name) {
    return this.parameters.get(name) ?? "";
  }

  /** A blank value is taken out. @param {Record<string, string | number>} values */
  set(values) {
    for (const [name, value] of Object.entries(values)) {
      if (value === "") this.parameters.delete(name);
      else this.parameters.set(name, String(value));
    }
    const query = this.parameters.size ? `?${this.parameters}` : "";
    try {
      history.replaceState(null, "", location.pathname + query + location.hash);
    } catch {
      // Some browsers refuse this in a file, or when it comes too often.
    }
  }

  /** Whether the filters leave so few tasks that their groups should stand open. */
  get isNarrow() {
    return FILTERS.some((name) => this.get(name));
  }

  /** Show the address's values in the form. Any number of weeks will do, but no unknown name. */
  fill() {
    for (const control of this.form.elements) {
      if (control instanceof HTMLInputElement) {
        if (control.type === "checkbox") control.checked = Boolean(this.get(control.name));
        else control.value = this.get(control.name);
      } else if (control instanceof HTMLSelectElement && control.name !== "baseline") {
        control.value = this.get(control.name);
        if (control.selectedIndex >= 0) continue;
        const weeks = control.name === "weeks" && Number(this.get("weeks"));
        if (weeks && weeks > 0) {
          control.add(new Option(count(weeks, "week"), this.get("weeks"), false, true));
          continue;
        }
        control.value = "";
        this.parameters.delete(control.name);
      }
    }
  }
}
