// A class whose files need every reader, graded by the file and by the command. Run with tests/serve/file/run.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { drop, page, saved, sine, useWorkbench, visit, wav } from "../steps.js";

useWorkbench();

const grain = (t) =>
  0.9 * (t < 0.001 ? (1 - Math.cos(1000 * Math.PI * t)) / 2 : 1) * Math.exp(-80 * Math.PI * t) * sine(2000, t);

const python = (code) =>
  `/usr/bin/python3 -c 'import numpy as n; y = n.fromfile("../grain.wav", "<i2", offset=44)/32768; ${code}'`;
const ffmpeg = (name) => `ffmpeg -v error -i ../grain.wav ${name}`;

// How each student saves the right answer, and the points in the file's gradebook. "" is no grade.
const STUDENTS = {
  flac: [ffmpeg("grain.flac"), "10"],
  deep: [ffmpeg("-sample_fmt s32 grain.flac"), "10"],
  mat: [python('import scipy.io; scipy.io.savemat("grain.mat", {"y": y, "fs": 44100}, do_compression=True)'), "10"],
  npz: [python('n.savez_compressed("grain.npz", y=y, fs=44100)'), "10"],
  xlsx: [python('import openpyxl as o; b = o.Workbook(); [b.active.append([v]) for v in y]; b.save("grain.xlsx")'), "10"],
  gzip: ["tar -czf work.tar.gz -C .. grain.wav", "10"],
  bzip: ["tar -cjf work.tar.bz2 -C .. grain.wav", "10"],
  xz: ["tar -cJf work.tar.xz -C .. grain.wav", "10"],
  seven: ["7z a work.7z ../grain.wav", "10"],
  zoë: ["cp ../grain.wav 'Zoë grain.wav'", "10"],
  empty: [": >grain.wav", "0"],
  zstd: ["tar --zstd -cf work.tar.zst -C .. grain.wav", ""],
  wavpack: [ffmpeg("grain.wv"), ""],
};

test("the file gives each student the command's grade, or none where it lacks the reader", async (context) => {
  const folder = mkdtempSync(join(tmpdir(), "synthlab-"));
  context.after(() => rmSync(folder, { recursive: true }));
  const shell = (line) => execFileSync("sh", ["-ec", line], { cwd: folder, encoding: "utf8" });
  const read = (name) => ({ name, buffer: readFileSync(join(folder, name)) });
  const sheet = (points) => `ID,Points\n${Object.entries(STUDENTS).map(([id, [, own]]) => `${id},${points(own)}\n`).join("")}`;
  writeFileSync(join(folder, "grain.wav"), wav("", 44100, 0.1, grain).buffer);
  writeFileSync(join(folder, "lab.ini"), "lab = fof\n[grain]\ncase = attack-1ms\npoints = 10\n");
  writeFileSync(join(folder, "sheet.csv"), sheet(() => ""));
  for (const [id, [line]] of Object.entries(STUDENTS)) {
    shell(`mkdir ${id}; cd ${id}; ${line}`);
  }
  shell(`python3 -m zipfile -c class.zip */; "$SYNTHLAB" grade lab.ini class.zip --roster sheet.csv --no-plots`);
  assert.equal(String(read("out/grade/gradebook.csv").buffer), sheet((own) => own || "10"));

  await visit("#/grade");
  await drop(...["class.zip", "sheet.csv", "lab.ini"].map(read));
  await page.locator(".grading").getByText(/no grade|Graded/).waitFor();
  assert.equal(String(await saved("Save the gradebook")), sheet((own) => own));
  await page.getByText("2 of the students have no grade.").waitFor();
});
