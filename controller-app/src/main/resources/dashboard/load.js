// Loading a file: its options first, then what it would change, and only then the change.

import * as api from "./api.js";
import { MAX_PRIORITY, finish, openDialog, switchId } from "./edits.js";
import { byId, count, element, onSubmit, plural, say, wholeNumber } from "./page.js";

const MAX_FILE_BYTES = 64 << 20;
const MAX_PORT = 0xffffff00;

const fields = byId("load").elements;
let knownLists = [];
let suggestedName = "";

/** The options and the very bytes whose difference is shown, and the version that it is from. */
let previewed = null;

const policyVersion = async () => (await api.read("rules", { limit: 1 })).version;

export function openLoad(lists, replaced) {
  knownLists = lists;
  byId("load").reset();
  byId("load-lists").replaceChildren(...lists.map(({ name }) => new Option(name)));
  fields.list.value = replaced?.name ?? "";
  suggestedName = "";
  followList();
  showOptions();
  openDialog("load");
  api.choices().then(offerFormats, (error) => say(byId("load-result"), "failed", error.message));
}

function offerFormats({ formats }) {
  if (fields.format.length === 1) fields.format.append(...formats.map((name) => new Option(name)));
}

/** A list that is loaded again keeps its place, unless the form is changed. */
function followList() {
  const known = knownLists.find(({ name }) => name === fields.list.value);
  for (const name of known ? ["priority", "switch", "in-port"] : []) fields[name].value = known[name] ?? "";
}

function showOptions() {
  const asList = fields.target.value === "list";
  previewed = null;
  byId("load-options").hidden = false;
  byId("load-diff").hidden = byId("load-back").hidden = true;
  byId("load-as-list").hidden = byId("load-as-list").disabled = !asList;
  byId("load-as-policy").hidden = byId("load-as-policy").disabled = asList;
  Object.assign(byId("load-go"), { textContent: "Show the changes", className: "" });
}

function readOptions() {
  const options = Object.fromEntries([...new FormData(byId("load"))].filter(([, value]) => value.trim?.()));
  // The form shows a list's binding, so a field that was emptied frees it.
  const unbound = options.list && "any";
  const number = (name, label, least, most) => options[name] && String(wholeNumber(label, options[name], least, most));
  return {
    ...options,
    target: undefined,
    file: fields.file.files[0].name,
    priority: number("priority", "Priority", 0, MAX_PRIORITY),
    "in-port": number("in-port", "Port", 1, MAX_PORT) || unbound,
    switch: switchId(options.switch ?? "") || unbound,
  };
}

async function readFile() {
  const [file] = fields.file.files;
  try {
    const bytes = file.size > MAX_FILE_BYTES ? null : await file.arrayBuffer();
    if (bytes) return bytes;
  } catch {
    // A browser does not read a file that has changed since it was chosen.
    fields.file.value = "";
    throw new Error(`${file.name} has changed or gone since you chose it. Choose it again.`);
  }
  throw new Error(`${file.name} is over the limit of 64 MiB.`);
}

async function preview(options, bytes) {
  const version = await policyVersion();
  const { added, removed, changed, unchanged, lines, more, warnings } = await api.sendFile("diff", options, bytes);
  previewed = { options, bytes, version };
  const target = options.list ? `the list ${options.list}` : "the whole policy";
  byId("diff-target").textContent = `${options.file} would become ${target}.`;
  const counts = Object.entries({ added, removed, changed, unchanged });
  byId("diff-counts").replaceChildren(
    ...counts.map(([kind, rules]) => element(`li.${rules ? kind : "unchanged"}`, element("b", count(rules)), ` ${kind}`)),
  );
  byId("diff-warnings").replaceChildren(...warnings.map((warning) => element("li", warning)));
  const kinds = { "+": "added", "-": "removed" };
  byId("diff-lines").replaceChildren(
    ...lines.map((line) => element(`div.${kinds[line[0]] ?? "unchanged"}`, line)),
    element("div.quiet", more ? `… and ${plural(more, "more line")}` : lines.length ? "" : "No rule would change."),
  );
  byId("load-options").hidden = true;
  byId("load-diff").hidden = byId("load-back").hidden = false;
  byId("load-go").textContent = removed ? `Load, and remove ${plural(removed, "rule")}` : "Load";
  byId("load-go").className = removed ? "danger" : "";
  // Else the key that asked for the changes would, if held, also confirm them.
  setTimeout(() => byId("diff-lines").focus());
}

onSubmit("load", async () => {
  if (!previewed) return preview(readOptions(), await readFile());
  const { options, bytes, version } = previewed;
  if (version === (await policyVersion())) return finish("load", await api.sendFile("load", options, bytes));
  await preview(options, bytes);
  throw new Error("The policy has changed meanwhile, so nothing was loaded. These are the changes now.");
});

fields.file.addEventListener("change", () => {
  if (fields.list.value !== suggestedName) return;
  const stem = fields.file.files[0]?.name.split(".")[0] ?? "";
  fields.list.value = suggestedName = stem.replace(/[^\p{L}\p{N}_]+/gu, "_").slice(0, 64);
  followList();
});
fields.list.addEventListener("input", followList);
for (const choice of fields.target) choice.addEventListener("change", showOptions);
byId("load-back").addEventListener("click", showOptions);
