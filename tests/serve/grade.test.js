// Grading a class on the page, beside the command. Run with tests/serve/browser.
import assert from "node:assert/strict";
import { test } from "node:test";
import { choose, drop, page, press, saved, sine, type, useFolder, useWorkbench, visit, wav } from "./steps.js";

useWorkbench();

const { read, write, shell } = useFolder();
const status = (text) => page.locator(".grading").getByText(text).waitFor();
const student = (name) => page.locator(".student").filter({ hasText: name });

const grain = (decay) => (t) =>
  0.9 * (t < 0.001 ? (1 - Math.cos(1000 * Math.PI * t)) / 2 : 1) * Math.exp(-decay * t) * sine(2000, t);

// Of eight students, each second one has left π out of the decay.
write("right.wav", wav("", 44100, 0.1, grain(80 * Math.PI)).buffer);
write("wrong.wav", wav("", 44100, 0.1, grain(80)).buffer);
write("lab3.ini", "title = Lab 3\nlab = fof\n[grain]\ncase = attack-1ms\npoints = 10\n");
write("sheet.csv", `ID,Score,Points\n${[1, 2, 3, 4, 5, 6, 7, 8, 9].map((n) => `student${n},,\n`).join("")}`);
write("teams.csv", "group,student\nTeam A,student1\nTeam A,student9\n");
shell(`for n in 1 2 3 4 5 6 7 8; do mkdir student$n; cp right.wav student$n/grain.wav; done
  for n in 2 4 6 8; do cp wrong.wav student$n/grain.wav; done
  python3 -m zipfile -c class.zip student?`);

const dropFiles = (...names) => drop(...names.map((name) => ({ name, buffer: read(name) })));

test("a dropped class stops at an ambiguity, and then gives the command's files", async () => {
  await visit("#/grade");
  await status("once it has the submissions and a rubric");
  await dropFiles("sheet.csv", "class.zip", "teams.csv", "lab3.ini");
  await press("Set --grade-column");
  assert.equal(await page.evaluate(() => document.activeElement.id), "field-grade-column");
  await type("grade-column", "Points");
  await status("Graded.");
  assert.match(await page.locator(".decisions").textContent(), /into 9 cells of "Points"/);
  assert.match(await student("student9").textContent(), /Team A.*10 \/ 10/);
  await student("student2").click();
  await student("student2").getByText("π").waitFor();

  const gradebook = await saved("Save the gradebook");
  assert.match(String(gradebook), /^ID,Score,Points\nstudent1,,10\nstudent2,,6\n/);
  write("grades.zip", await saved("Save the feedback"));
  const words = (await page.locator(".command").textContent()).replace("synthlab", '"$SYNTHLAB"');
  shell(`${words} --no-plots; python3 -m zipfile -e grades.zip .; diff -r out/grade grades`);
  assert.deepEqual(gradebook, read("out/grade/gradebook.csv"));

  await press("Remove: Groups");
  await press("Remove: Submissions");
  assert.equal(await page.locator(".student, .actions button").count(), 0);
});

test("a built-in rubric with functions says that no code is run", async () => {
  await visit("#/grade?grade-column=Points");
  await choose("Choose: Submissions", { name: "class.zip", mimeType: "application/zip", buffer: read("class.zip") });
  await page.locator("#assignment").selectOption("fof-synthesis");
  await page.getByText("The page runs no student's code").waitFor();
  await status("Graded.");
});

test("a file on which the time limit strikes leaves its student without a grade", async (context) => {
  await visit("#/grade?grade-column=Points");
  await page.evaluate(() => {
    window.gate = (query, body) => {
      const done = body.split('{"result"').length - 1;
      const reachesThird = done + Number(query.get("tasks")) >= 4; // one is the listing
      return reachesThird && !body.includes('{"failure"') && "late";
    };
  });
  context.after(() => page.evaluate(() => delete window.gate));
  await dropFiles("sheet.csv", "class.zip", "lab3.ini");
  await status("1 of the students has no grade.");
  assert.match(await page.locator(".result .banner").textContent(), /could not check.*student3, grain/);
  assert.match(await student("student3").textContent(), /no grade/);
  assert.match(String(await saved("Save the gradebook")), /student2,,6\nstudent3,,\nstudent4,,6\n/);
});
