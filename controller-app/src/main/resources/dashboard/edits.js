// Small changes to the policy, each in a dialog, and what came of any change.

import * as api from "./api.js";
import { byId, element, onSubmit, plural, say, wholeNumber } from "./page.js";

export const MAX_PRIORITY = 2 ** 31 - 1;

let afterChange;
let edited;
let confirmed;

export function onChange(listener) {
  afterChange = listener;
}

export function openDialog(name) {
  say(byId(`${name}-result`), "");
  byId(`${name}-dialog`).showModal();
}

/** Closes a dialog, and says on the page what its change did. */
export function finish(name, { summary, switches, waiting, warnings }) {
  byId(`${name}-dialog`).close();
  const everywhere = switches ? `In force at ${plural(switches, "switch", "switches")}.` : "Stored; no switch is connected.";
  const where = waiting.length ? `Stored, but not yet in force at switch ${waiting.join(", ")}.` : everywhere;
  const kind = waiting.length || warnings.length ? "warned" : "good";
  say(byId("change-result"), kind, `${summary[0].toUpperCase()}${summary.slice(1)}. ${where}`, ...warnings.map((warning) => element("div", warning)));
  if (kind === "warned") byId("change-result").scrollIntoView({ block: "center" });
  afterChange();
}

/** A switch's id may have more digits than a number holds. */
export function switchId(text) {
  if (/^\d*$/.test(text.trim())) return text.trim() || undefined;
  throw new Error(`Switch: give its id in decimal, not “${text}”.`);
}

export function editRule(lists, rule) {
  edited = rule;
  const fields = byId("rule").elements;
  byId("rule").reset();
  fields.list.replaceChildren(new Option("none: a single rule", ""), ...lists.map(({ name }) => new Option(name)));
  byId("rule-title").textContent = rule ? "Edit a rule" : "Add a rule";
  fields.name.disabled = fields.list.disabled = Boolean(rule);
  fields.priority.required = Boolean(rule);
  if (rule) {
    for (const name of ["list", "priority", "match", "actions", "switch"]) fields[name].value = rule[name] ?? "";
    fields.name.value = rule.list ? rule.name.slice(rule.list.length + 1) : rule.name;
    fields.pinned.checked = rule.pinned;
  }
  followList();
  openDialog("rule");
}

function followList() {
  const { list, priority, switch: place } = byId("rule").elements;
  priority.placeholder = edited ? "" : `above all others${list.value ? " of its list" : ""}`;
  place.placeholder = list.value ? "wherever its list holds" : "wherever a packet enters";
}

byId("rule").elements.list.addEventListener("change", followList);

onSubmit("rule", async () => {
  const fields = byId("rule").elements;
  const rule = {
    name: fields.name.value || undefined,
    list: fields.list.value || undefined,
    priority: fields.priority.value.trim() ? wholeNumber("Priority", fields.priority.value, 0, MAX_PRIORITY) : undefined,
    match: fields.match.value.trim(),
    actions: fields.actions.value.trim(),
    switch: switchId(fields.switch.value) || "any",
    pinned: fields.pinned.checked,
    replace: Boolean(edited),
  };
  const done = async () => finish("rule", await api.change("add", rule));
  if (rule.match || edited?.match === "") return done();
  // One forgotten field would cut everybody off.
  confirm("This rule has no match", `It would take every packet that reaches it, and ${rule.actions} it.`, "Save it", async () => {
    const result = await api.change("add", rule);
    byId("rule-dialog").close();
    return result;
  });
});

function confirm(title, text, verb, change) {
  byId("confirm-title").textContent = title;
  byId("confirm-text").textContent = text;
  byId("confirm-yes").textContent = verb;
  confirmed = change;
  openDialog("confirm");
}

onSubmit("confirm", async () => finish("confirm", await confirmed()));

export function deleteRule({ name, match, actions }) {
  const text = `${name}\n${match || "every packet"} → ${actions}\n\nIts packets will go to the next rule that matches them.`;
  confirm("Delete this rule?", text, "Delete", () => api.change("remove", { name }));
}

export function deleteList({ name, rules }) {
  confirm("Delete this list?", `${name}, with its ${plural(rules, "rule")}.`, "Delete", () => api.change("remove", { list: name }));
}

const lastChange = async () => (await api.read("history")).history[0];

export async function undo() {
  try {
    const last = await lastChange();
    if (!last) return say(byId("change-result"), "quiet", "There is no change to undo.");
    confirm("Undo the last change?", last.summary, "Undo", async () => {
      if (JSON.stringify(await lastChange()) === JSON.stringify(last)) return api.change("undo");
      throw new Error("Somebody has changed the policy since, so nothing was undone.");
    });
  } catch (error) {
    say(byId("change-result"), "failed", error.message);
  }
}

for (const button of document.querySelectorAll("dialog .cancel")) {
  button.addEventListener("click", () => button.closest("dialog").close());
}
// While a request is under way, its answer needs the dialog.
for (const dialog of document.querySelectorAll("dialog")) {
  dialog.addEventListener("cancel", (event) => dialog.querySelector("form").inert && event.preventDefault());
}
