/** @file The settings of one view, and the result that follows them. */
/** @import {Catalogue, Param, Result} from "./types.js" */
/** @import {Order} from "./api.js" */
/** @import {Latest} from "./latest.js" */
/** @import {Player} from "./player.js" */
import { link, writeAddress } from "./address.js";
import { fetchResult, Refusal } from "./api.js";
import { unmetNeed } from "./controls/needs.js";
import { Zoom } from "./zoom.js";

/**
 * @typedef {object} Tray
 * @property {File | null} file to check or analyze
 * @property {File | null} recorded the last that came from the microphone
 * @property {Map<string, File>} attached the files that parameters have been given, by their names
 */

/**
 * What the views share.
 * @typedef {object} Workbench
 * @property {Catalogue} catalogue
 * @property {Player} player
 * @property {Latest} requests
 * @property {Tray} tray
 * @property {AbortSignal} closed when the present view goes
 */

/**
 * @typedef {object} Plan
 * @property {string} path in the page's URL
 * @property {string} route on the server
 * @property {Param[]} params
 * @property {Map<string, string>} settings as they would be typed, `case` among them
 * @property {boolean} [needsUpload]
 */

/** Sends "settings" when they change, and "outcome" when a result or a refusal has come. */
export class Session extends EventTarget {
  /** @type {File | null} */
  upload = null;
  /** @type {{order: Order, result: Result} | null} the last that succeeded */
  shown = null;
  /** @type {Refusal | null} */
  refusal = null;
  /** Whether the outcome is still that of earlier settings. */
  behind = false;
  /** @type {"whole" | "span" | null} */
  #wantedSound = null;

  /**
   * @param {Workbench} workbench
   * @param {Plan} plan
   */
  constructor(workbench, plan) {
    super();
    this.workbench = workbench;
    this.plan = plan;
    this.settings = plan.settings;
    this.lab = workbench.catalogue.labs.find(({ name }) => name === plan.route.split("/")[1]);
    this.zoom = new Zoom(this);
  }

  /**
   * "" removes the setting. Flags that cannot go with the new value, or lose their use by it, go too.
   * @param {string} name
   * @param {string} text
   */
  set(name, text) {
    if ((this.settings.get(name) ?? "") === text) {
      return;
    }
    const inUse = [...this.settings.keys()].filter((other) => !unmetNeed(this, other));
    if (text === "") {
      this.settings.delete(name);
    } else {
      this.settings.set(name, text);
      for (const param of this.plan.params) {
        if (param.replaces === name) {
          this.settings.delete(param.name);
        } else if (param.name === name && param.replaces) {
          this.settings.delete(param.replaces);
        }
      }
    }
    for (const other of inUse.filter((each) => each !== name && unmetNeed(this, each))) {
      this.settings.delete(other);
    }
    this.refresh();
  }

  /** @param {Iterable<[string, string]>} settings */
  replace(settings) {
    this.settings = new Map(settings);
    this.refresh();
  }

  /** @param {File} file to check or analyze */
  take(file) {
    this.zoom.forget();
    this.upload = file;
    this.refresh();
  }

  /**
   * @param {File} file
   * @param {string} name of the parameter that reads it
   */
  attach(file, name) {
    this.zoom.forget();
    this.workbench.tray.attached.set(file.name, file);
    this.settings.delete(name); // it may be the same file, mended
    this.set(name, file.name);
  }

  /**
   * Plays the sound of the present settings, as soon as it is here.
   * @param {"whole" | "span"} part
   */
  sound(part) {
    const result = this.shown?.result;
    const sound = (part === "span" && result?.span?.sound) || result?.sound;
    this.#wantedSound = this.behind ? part : null;
    if (!this.behind && !this.refusal && sound) {
      this.workbench.player.play(sound);
    }
  }

  /** The user has let go of a control. */
  settle() {
    if (this.workbench.player.playsOnChange) {
      this.sound("span");
    }
  }

  refresh() {
    if (this.workbench.closed.aborted) {
      return; // a field that is being typed in sends its text as it leaves the page
    }
    const { path, route, needsUpload } = this.plan;
    const settings = [...this.settings];
    const attached = settings.flatMap((setting) => this.#fileOf(setting) ?? []);
    const order = { route, settings, upload: this.upload, attached };
    if (order.upload || !needsUpload) {
      this.behind = true;
      this.workbench.requests.run((signal) => this.#fetch(order, signal));
    }
    writeAddress(link(path, settings.filter((setting) => !this.#fileOf(setting))));
    this.dispatchEvent(new Event("settings"));
  }

  /**
   * The user's file that a setting names. A URL cannot hold such a setting.
   * @param {[string, string]} setting
   */
  #fileOf([name, text]) {
    const isFile = this.plan.params.some((param) => param.name === name && param.type === "file");
    return isFile ? this.workbench.tray.attached.get(text) : undefined;
  }

  /**
   * @param {Order} order
   * @param {AbortSignal} signal
   */
  async #fetch(order, signal) {
    const { catalogue, requests, closed } = this.workbench;
    /** @type {Refusal | null} */
    let refusal = null;
    try {
      const files = [order.upload ?? [], order.attached ?? []].flat();
      if (files.reduce((sum, { size }) => sum + size, 0) > catalogue.max_upload_bytes) {
        const names = files.map(({ name }) => name).join(" with ");
        const limit = `${catalogue.max_upload_bytes / 2 ** 20} MiB`;
        throw new Refusal(`${names} is over ${limit}; the command line takes any size`);
      }
      this.shown = { order, result: await fetchResult(order, signal) };
    } catch (error) {
      refusal = error instanceof Refusal ? error : new Refusal(String(error));
    }
    if (closed.aborted || (refusal && requests.outdated)) {
      return;
    }
    this.refusal = refusal;
    this.behind = requests.outdated;
    if (this.#wantedSound) {
      this.sound(this.#wantedSound);
    }
    this.dispatchEvent(new Event("outcome"));
  }
}
