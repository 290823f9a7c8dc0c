/** @file One parameter's label, controls and error, made from its descriptor. */
/** @import {Param, Value} from "../types.js" */
import { button, fill, make, sentence } from "../dom.js";
import { Bars } from "./bars.js";
import { rounded, Slider } from "./slider.js";

/**
 * @typedef {object} Hooks
 * @property {(text: string) => void} set "" takes the setting back
 * @property {() => void} settle
 * @property {(file: File) => void} [attach]
 */

/**
 * What a control shows: the text as typed, and the engine's reading of it, once there is one.
 * @typedef {{text: string, value?: Value, placeholder?: string}} State
 */

/** @typedef {{input: HTMLElement, below?: HTMLElement, show: (state: State) => void}} Control */
/** @typedef {(param: Param, hooks: Hooks) => Control} MakeControl */

/**
 * NaN for what only the engine can read, such as "2/3" and "C4".
 * @param {string} text
 */
export function plainNumber(text) {
  return text.trim() === "" ? NaN : Number(text);
}

/** @type {MakeControl} */
function textControl(_, { set, settle }) {
  const input = make("input", { type: "text", spellcheck: "false", autocomplete: "off" });
  let typing = false;
  input.addEventListener("input", () => (typing = true));
  input.addEventListener("blur", () => (typing = false));
  input.addEventListener("change", () => {
    typing = false;
    set(input.value.trim());
    settle();
  });
  return {
    input,
    show({ text, placeholder = "" }) {
      input.placeholder = placeholder;
      if (!typing) {
        input.value = text;
      }
    },
  };
}

/** @type {MakeControl} */
function numberControl(param, hooks) {
  const typed = textControl(param, hooks);
  if (!param.slider) {
    return typed;
  }
  const [low, high] = param.slider;
  const span = { low, high, unit: param.unit, whole: param.type === "integer" };
  const move = (/** @type {number} */ value) => hooks.set(String(value));
  const slider = new Slider(`${param.name} slider`, span, move, hooks.settle);
  return {
    input: typed.input,
    below: slider.element,
    show(state) {
      const value = typeof state.value === "number" ? state.value : plainNumber(state.text);
      typed.show(state);
      if (Number.isFinite(value)) {
        slider.show(value);
      }
    },
  };
}

/** @type {MakeControl} */
function listControl(param, hooks) {
  const typed = textControl(param, hooks);
  const bars = new Bars(param, hooks.set, hooks.settle);
  return {
    input: typed.input,
    below: bars.element,
    show(state) {
      const values = Array.isArray(state.value)
        ? state.value
        : state.text.split(",").map(plainNumber);
      typed.show(state);
      if (state.text === "" || param.unit === "key" || /[A-G][#b]?\d/.test(state.text)) {
        bars.show([]);
      } else if (values.every(Number.isFinite)) {
        bars.show(values);
      }
    },
  };
}

/** @type {MakeControl} */
function choiceControl(param, { set, settle }) {
  const input = make("select");
  input.addEventListener("change", () => {
    set(input.value);
    settle();
  });
  let listed = "";
  return {
    input,
    show({ text, placeholder }) {
      const names = [...new Set([...(param.default ? [] : [""]), ...param.choices, text])];
      const labels = names.map((name) => name || placeholder || "none");
      if (listed !== labels.join()) {
        listed = labels.join();
        fill(input, ...names.map((name, i) => new Option(labels[i], name)));
      }
      input.value = text;
    },
  };
}

/**
 * A button that asks for a file.
 * @param {string} text
 * @param {(file: File) => void} take
 * @param {Record<string, string>} attributes
 */
export function fileButton(text, take, attributes) {
  const picker = make("input", { type: "file", hidden: "" });
  picker.addEventListener("change", () => {
    const file = picker.files?.[0];
    picker.value = ""; // so that the same file, mended, can be chosen again
    if (file) {
      take(file);
    }
  });
  return make("span", {}, button(text, () => picker.click(), attributes), picker);
}

/** @type {MakeControl} */
function fileControl(param, hooks) {
  const control = choiceControl(param, hooks);
  const label = { class: "small", "aria-label": `Upload a file as ${param.name}` };
  return { ...control, below: hooks.attach && fileButton("Upload…", hooks.attach, label) };
}

/** @type {MakeControl} */
function switchControl(_, { set, settle }) {
  const input = make("input", { type: "checkbox" });
  input.addEventListener("change", () => {
    set(input.checked ? "true" : "");
    settle();
  });
  return { input, show: ({ text }) => (input.checked = /^(true|yes|on|1)$/i.test(text)) };
}

/** @type {Record<Param["type"], MakeControl>} */
const CONTROLS = {
  number: numberControl,
  integer: numberControl,
  list: listControl,
  choice: choiceControl,
  file: fileControl,
  switch: switchControl,
  text: textControl,
  chain: textControl,
};

/**
 * The engine's number, for a parameter that it derived from another.
 * @param {Value | undefined} value
 */
export function derivedText(value) {
  return typeof value === "number" ? String(rounded(value, 6)) : "";
}

export class Field {
  /**
   * @param {Param} param
   * @param {Hooks} hooks
   * @param {{id?: string, control?: MakeControl}} options
   */
  constructor(param, hooks, { id = `field-${param.name}`, control = CONTROLS[param.type] } = {}) {
    this.param = param;
    this.control = control(param, hooks);
    const { input, below } = this.control;
    input.id = id;
    input.setAttribute("aria-describedby", `${id}-error ${id}-need ${id}-help`);
    this.error = make("p", { class: "error", id: `${id}-error`, role: "alert" });
    this.need = make("p", { class: "need", id: `${id}-need` });
    const unit = param.unit !== "" && param.unit !== "key" && make("small", {}, ` ${param.unit}`);
    this.element = make(
      "div",
      { class: `field ${param.type}`, title: param.help },
      make("label", { for: id }, param.name, unit),
      input,
      below ?? null,
      this.error,
      this.need,
      make("p", { class: "help", id: `${id}-help` }, param.help),
    );
  }

  /**
   * @param {string | null} reason why it has no use now
   * @param {boolean} isSet as by a URL. It then stays open, so that it can be emptied
   */
  showNeed(reason, isSet) {
    const isOff = reason !== null && !isSet;
    this.need.textContent = reason ?? "";
    this.element.classList.toggle("off", isOff);
    for (const control of this.element.querySelectorAll("input, select, button")) {
      control.toggleAttribute("disabled", isOff);
    }
  }

  /** @param {string | null} message */
  showError(message) {
    const text = message ? sentence(message.replace(`--${this.param.name}: `, "")) : "";
    if (this.error.textContent !== text) {
      this.error.textContent = text;
      this.control.input.ariaInvalid = message ? "true" : null;
      if (message) {
        this.element.closest("details")?.setAttribute("open", "");
        this.element.dispatchEvent(new Event("refused", { bubbles: true }));
        this.error.scrollIntoView({ block: "nearest" });
      }
    }
  }
}
