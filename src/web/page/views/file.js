/** @file The views that work on a file of the user's. */
/** @import {Address} from "../address.js" */
/** @import {Child} from "../dom.js" */
/** @import {View} from "../main.js" */
/** @import {Workbench} from "../session.js" */
import { link } from "../address.js";
import { fileButton } from "../controls/field.js";
import { Form } from "../controls/form.js";
import { folded, make } from "../dom.js";
import { Recorder } from "../microphone/recorder.js";
import { Results } from "../results/results.js";
import { Session } from "../session.js";
import { caseSelect, findLab, labelled } from "./parts.js";

/**
 * @param {Form} form
 * @param {{title: string, purpose: string, kinds?: string, records?: boolean}} about
 * @param {...Child} controls
 * @returns {View}
 */
export function fileView(form, about, ...controls) {
  const { title, purpose, records, kinds = "Audio, a table, or a MAT or NumPy file" } = about;
  const { session } = form;
  const { tray, catalogue } = session.workbench;
  const invitation = make("strong", {}, "Drop a file here");
  const limit = `${catalogue.max_upload_bytes / 2 ** 20} MiB`;
  const terms = `${kinds}, up to ${limit}. It stays on this computer.`;
  const recorder = records ? new Recorder(session.workbench, takeFile) : null;
  const chooser = fileButton("Choose a file…", takeFile, { class: "primary" });
  const zone = make(
    "div",
    { class: "drop-zone" },
    invitation,
    make("span", { class: "about" }, terms),
    make("div", { class: "sources" }, chooser, recorder?.element ?? null),
  );

  /** @param {File} file */
  function takeFile(file) {
    tray.file = file;
    invitation.textContent = file.name;
    zone.classList.add("filled");
    recorder?.fileChanged();
    session.take(file);
  }

  const sidebar = make(
    "aside",
    { class: "card sidebar", "aria-label": "Settings" },
    ...controls,
    folded("Analysis", form.section(catalogue.view)),
  );
  const heading = make("header", { class: "introduction" }, make("h1", {}, title), purpose);
  const parts = [heading, zone, recorder?.message ?? null, new Results(form).element];
  const content = make("div", { class: "content" }, ...parts);
  if (tray.file) {
    takeFile(tray.file);
  } else {
    session.refresh();
  }
  return { title, element: make("div", { class: "columns" }, sidebar, content), takeFile };
}

/**
 * @param {Workbench} workbench
 * @param {Address} address
 */
export function checkView(workbench, address) {
  const { catalogue } = workbench;
  const lab = findLab(catalogue, address.lab);
  const labParams = lab.parameters.filter(({ name }) => !catalogue.check.some((own) => own.name === name));
  const path = `check/${lab.name}`;
  const session = new Session(workbench, {
    path,
    route: path,
    params: [...labParams, ...catalogue.check, ...catalogue.view],
    settings: address.settings,
    needsUpload: true,
  });
  const form = new Form(session, lab.cases);
  const options = catalogue.labs.map(({ name }) => new Option(name, name, false, name === lab.name));
  const labs = make("select", { id: "lab" }, ...options);
  labs.addEventListener("change", () => (location.hash = link(`check/${labs.value}`)));
  const cases = caseSelect(session, lab, "The closest", () => session.refresh());
  const asked = folded("What was asked for", form.section(labParams));
  asked.open = labParams.some(({ name }) => address.settings.has(name));
  const purpose = "Compares your signal with the lab's, and names the mistake if there is one.";
  return fileView(
    form,
    { title: "Check your answer", purpose },
    labelled("Lab", labs),
    labelled("Case", cases),
    form.section(catalogue.check),
    asked,
  );
}

/**
 * @param {Workbench} workbench
 * @param {Address} address
 */
export function analyzeView(workbench, address) {
  const { analyze, view } = workbench.catalogue;
  const session = new Session(workbench, {
    path: "analyze",
    route: "analyze",
    params: [...analyze, ...view],
    settings: address.settings,
    needsUpload: true,
  });
  const form = new Form(session);
  const purpose = "Measures pitch, notes, partials, formants and levels, and follows them through time.";
  const about = { title: "Analyze a recording", purpose, records: true };
  return fileView(form, about, form.section(analyze));
}
