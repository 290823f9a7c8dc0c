/** @file On a narrow screen, a view's form is folded away behind a button, so that its results show. */
import { button } from "../dom.js";

/**
 * page.css shows the button, and hides what it folds, only there.
 * @param {HTMLElement} view
 */
export function foldSettings(view) {
  const form = view.querySelector(".sidebar:has(> .fields, > details), .instrument");
  const toggle = button("Settings", () => open(toggle.ariaExpanded !== "true"), { class: "fold" });
  const open = (/** @type {boolean} */ isOpen) => {
    toggle.ariaExpanded = String(isOpen);
    form?.classList.toggle("folded", !isOpen);
  };
  open(false);
  form?.querySelector(":scope > :is(.fields, details, .module:not(.keyboard))")?.before(toggle);
  form?.addEventListener("refused", () => open(true));
}
