/** @file Keeps fields and a session's settings in step. */
/** @import {Param, Preset} from "../types.js" */
/** @import {Session} from "../session.js" */
/** @import {State} from "./field.js" */
import { make } from "../dom.js";
import { chainControl } from "./chain.js";
import { derivedText, Field } from "./field.js";
import { unmetNeed } from "./needs.js";

export class Form {
  /** @type {Field[]} */
  #fields = [];

  /**
   * @param {Session} session
   * @param {Preset[]} presets
   */
  constructor(session, presets = []) {
    this.session = session;
    this.presets = presets;
    session.addEventListener("settings", () => this.#show());
    session.addEventListener("outcome", () => this.#show());
  }

  /** @param {Param[]} params */
  section(params) {
    const fields = params.map((param) => this.#makeField(param));
    this.#fields.push(...fields);
    return make("div", { class: "fields" }, ...fields.map((field) => field.element));
  }

  /** @param {string | null} name */
  has(name) {
    return this.#fields.some(({ param }) => param.name === name);
  }

  /** @param {Param} param */
  #makeField(param) {
    const { session } = this;
    const hooks = {
      set: (/** @type {string} */ text) => session.set(param.name, text),
      settle: () => session.settle(),
      attach: (/** @type {File} */ file) => session.attach(file, param.name),
    };
    const { effects } = session.workbench.catalogue;
    return new Field(param, hooks, param.type === "chain" ? { control: chainControl(effects) } : {});
  }

  /**
   * The user's text, or else the preset's, or else the default.
   * @param {Param} param
   * @returns {State}
   */
  #stateOf({ name, default: fallback }) {
    const { settings, plan, shown, behind, refusal } = this.session;
    const cases = shown?.result.cases ?? [];
    const value = behind || refusal ? undefined : cases[0]?.parameters[name];
    const given = settings.get(name);
    if (given !== undefined) {
      return { text: given, value };
    }
    if (plan.params.some((other) => other.replaces === name && settings.has(other.name))) {
      return { text: derivedText(cases[0]?.parameters[name]), value, placeholder: "not used" };
    }
    if (new Set(cases.map(({ parameters }) => String(parameters[name]))).size > 1) {
      return { text: "", placeholder: "varies" };
    }
    const preset = this.presets.find((each) => each.name === settings.get("case"));
    return { text: preset?.settings[name] ?? fallback ?? "", value };
  }

  #show() {
    const { settings, refusal } = this.session;
    for (const field of this.#fields) {
      const { name } = field.param;
      field.control.show(this.#stateOf(field.param));
      field.element.classList.toggle("changed", settings.has(name));
      field.showNeed(unmetNeed(this.session, name), settings.has(name));
      field.showError(refusal?.field === name ? refusal.message : null);
    }
  }
}
