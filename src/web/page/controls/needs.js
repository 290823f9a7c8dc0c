/** @file Which controls mean nothing without another. The browser tests hold this to the engine. */
/** @import {Session} from "../session.js" */

const PIECE = "score tempo f0 duration notes durs vols";

/**
 * The labs, their flags, and conditions of which one must hold: `f0` that it has a value, `!f0` that
 * it has none, `shape=adsr` that it has this one, and `source!=sine` any other.
 * @type {[RegExp, string, ...string[]][]}
 */
const NEEDS = [
  [/bird|reverb|distortion|effects/, "var channel", "input"],
  [/bird/, "sound", "!input"],
  [/distortion/, `source ${PIECE}`, "!input"],
  [/effects/, "f0 note attack decay hold release source", "!input"],
  [/reverb/, "keys durs vols voices score tempo voice amps ratios levels", "!input"],
  [/melody|reverb/, "durs vols voices", "keys"],
  [/melody|reverb/, "tempo", "!keys"],
  [/distortion/, "score tempo notes durs vols", "source!=sine"],
  [/distortion/, "duration", "f0", "source=sine"],
  [/distortion/, "drive", "shaper=dist"],
  [/additive|subtractive|fm/, "duration", "f0"],
  [/additive|subtractive|fm|distortion/, "durs vols", "notes"],
  [/additive|subtractive|fm|distortion/, "tempo notes", "!f0"],
  [/additive|subtractive|fm/, "tempo f0", "!notes"],
  [/distortion/, "tempo f0", "!notes", "source=sine"],
  [/envelope/, "attack decay hold release", "shape=adsr", "shape=exp"],
  [/envelope/, "sustain", "shape=adsr"],
  [/envelope/, "duration", "shape=ratio", "shape=pluck"],
  [/envelope/, "ratios levels", "shape=ratio"],
  [/envelope/, "attack-rate decay-rate", "shape=pluck"],
  [/envelope/, "f0 amps phases basis peak", "signal=tone"],
];

/**
 * The values that a flag has in the cases that are asked for; "" for none.
 * @param {Session} session
 * @param {string} name
 */
function valuesOf({ lab, settings }, name) {
  const fallback = lab?.parameters.find((param) => param.name === name)?.default ?? "";
  const cases = lab?.cases.filter((each) => each.name === (settings.get("case") ?? each.name)) ?? [];
  return cases.map((each) => settings.get(name) ?? each.settings[name] ?? fallback);
}

/**
 * What the condition asks for, in words; null when it holds.
 * @param {Session} session
 * @param {string} condition
 */
function lack(session, condition) {
  const [, not, name, relation, value = ""] = /^(!?)([\w-]+)(!?=)?(.+)?/.exec(condition) ?? [];
  const isToEqual = relation === "=" || not !== "";
  const values = valuesOf(session, name);
  if (values.length === 0 || values.some((each) => (each.toLowerCase() === value) === isToEqual)) {
    return null;
  }
  const words = { "=": `${name} ${value}`, "!=": `a ${name} other than ${value}` }[relation];
  return words ? `with ${words}` : `${not ? "without" : "with"} ${name}`;
}

/**
 * Why the flag has no use under the present settings, or null.
 * @param {Session} session
 * @param {string} name
 */
export function unmetNeed(session, name) {
  const { lab, plan } = session;
  const isOfLab = lab?.parameters.some((param) => param.name === name && plan.params.includes(param));
  for (const [labs, flags, ...conditions] of lab && isOfLab ? NEEDS : []) {
    if (labs.test(lab?.name ?? "") && flags.split(" ").includes(name)) {
      const lacks = conditions.map((condition) => lack(session, condition));
      if (lacks.every(Boolean)) {
        return `Used only ${lacks.join(", or ")}.`;
      }
    }
  }
  return null;
}
