// The page's table of controls that need another, against the engine. Run with tests/serve/file/run.
import assert from "node:assert/strict";
import { test } from "node:test";
import { unmetNeed } from "../../../src/web/page/controls/needs.js";
import { sine, wav } from "../steps.js";
import { isFirefox, startServer } from "../workbench.js";

const INPUT = wav("in.wav", 8000, 0.3, (t) => 0.5 * sine(2000, t));
const GIVEN = [["f0", "440"], ["notes", "C4"], ["keys", "49"], ["input", INPUT.name]];
const LISTS = { ratios: ".1,.2,.3,.4", levels: ".5,.3", amps: "1,1", phases: "1,1,1,1,1,1,1,1,1" };

// A value that the flag takes, and that is not its default.
function otherValue({ name, choices, default: usual, max }) {
  return LISTS[name] ?? choices.findLast((choice) => choice !== usual) ?? (max > 1 ? "2" : "0.3");
}

// Each flag that is disabled for a reason not yet `seen`, with settings under which it is.
function* disabledFlags(lab, seen) {
  const given = GIVEN.filter(([name]) => lab.parameters.some((param) => param.name === name));
  for (const { name: preset } of lab.cases) {
    for (const more of [[], ...given.map((setting) => [setting])]) {
      const settings = new Map([["case", preset], ["fs", "8000"], ...more]);
      for (const param of lab.parameters) {
        const reason = unmetNeed({ lab, plan: { params: lab.parameters }, settings }, param.name);
        if (reason && !settings.has(param.name) && !seen.has(param.name + reason)) {
          yield [param, reason, [...settings]];
        }
      }
    }
  }
}

test("the engine refuses a disabled flag, or makes the same sound", { skip: isFirefox && "it needs no browser" }, async (context) => {
  const server = await startServer();
  context.after(server.stop);
  async function sound(lab, settings) {
    const query = new URLSearchParams([...settings, ["upload", INPUT.name]]);
    const reply = await fetch(`${server.url}api/run/${lab}?${query}`, { method: "POST", body: INPUT.buffer });
    const packet = Buffer.from(await reply.arrayBuffer());
    if (!reply.ok) {
      return null;
    }
    const start = 4 + packet.readUInt32LE(0);
    const { offset, count } = JSON.parse(packet.subarray(4, start)).sound.samples;
    return packet.toString("base64", start + offset, start + offset + 4 * count);
  }
  let tried = 0;
  const used = [];
  for (const lab of (await (await fetch(`${server.url}api/labs`)).json()).labs) {
    const [seen, untried] = [new Set(), new Set()];
    for (const [param, reason, settings] of disabledFlags(lab, seen)) {
      const plain = await sound(lab.name, settings); // null for a case with nothing to play
      (plain ? seen : untried).add(param.name + reason);
      const where = `${lab.name} --${param.name}, with ${settings.join(" ")}`;
      if (plain && ![null, plain].includes(await sound(lab.name, [...settings, [param.name, otherValue(param)]]))) {
        used.push(where);
      }
    }
    assert.deepEqual([...untried].filter((each) => !seen.has(each)), [], lab.name);
    tried += seen.size;
  }
  assert.deepEqual(used, []);
  assert.ok(tried > 80, `${tried} tried`);
});
