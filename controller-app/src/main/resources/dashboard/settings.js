// A switch's filter: what is stored for it, whether it has taken that, and the form that changes it.

import * as api from "./api.js";
import { byId, count, onSubmit, say, setText, wholeNumber } from "./page.js";

const MAX_BITS = 2 ** 30;
const REFUSAL = "the table settings: ";
const LEAVES = ["filter", "filter-bits", "engine"];

let shown = { id: "", form: "" };

/** The switch's refusals when its settings were last stored. Until they rise, a refusal is an old one. */
let refusalsAtApply;

const runningAt = (device) => ({ ...device.table, "filter-bits": device["filter-bits"] });

function describe(settings) {
  const { filter, "filter-bits": bits, engine } = settings;
  return [filter, bits && `${count(bits)} bits`, engine && `engine ${engine}`].filter(Boolean).join(", ");
}

function stateOf(stored, device) {
  const wanted = describe(stored) ? `Stored: ${describe(stored)}.` : "Nothing is stored.";
  if (!device) return ["quiet", `${wanted} The switch is not connected.`];
  if (!device.table) return ["quiet", "This switch has no Bloomgate filter to change."];
  const running = runningAt(device);
  const runs = `The switch runs ${describe(running)}.`;
  if (!describe(stored)) return ["quiet", `${wanted} ${runs}`];
  if (LEAVES.every((leaf) => [undefined, running[leaf]].includes(stored[leaf]))) return ["good", `${wanted} In force.`];
  const refusal = device["last-refusal"];
  return refusal?.startsWith(REFUSAL) && device.refusals !== refusalsAtApply
    ? ["failed", `${wanted} Refused: ${refusal.slice(REFUSAL.length)}. ${runs}`]
    : ["quiet", `${wanted} Not yet in force. ${runs}`];
}

export async function showSettings(id, device) {
  if (id !== shown.id) {
    // Until this switch's own have been read, the form holds another's.
    shown = { id, form: "" };
    refusalsAtApply = undefined;
    byId("settings-fields").disabled = true;
    say(byId("settings-result"), "");
  }
  const [stored, { filters, engines }] = await Promise.all([api.storedSettings(id), api.choices()]);
  const [kind, state] = stateOf(stored, device);
  setText(byId("settings-title"), `Filter of switch ${id}`);
  setText(byId("settings-state"), state);
  byId("settings-state").className = `note ${kind}`;
  byId("settings-fields").hidden = Boolean(device && !device.table);
  byId("settings-fields").disabled = false;
  if (device?.table) byId("settings-bits").placeholder = `as it is, ${count(device["filter-bits"])}`;
  // The form is filled only when these change, so that it keeps what is being typed.
  const values = { ...device?.table, ...stored };
  const form = JSON.stringify(LEAVES.map((leaf) => values[leaf]));
  if (form === shown.form || (shown.form && !device)) return;
  shown.form = form;
  offer(byId("settings-filter"), filters, values.filter);
  offer(byId("settings-engine"), engines, values.engine);
  byId("settings-bits").value = values["filter-bits"] ? count(values["filter-bits"]) : "";
}

function offer(select, names, value) {
  select.replaceChildren(...[...new Set([...names, value ?? names[0]])].map((name) => new Option(name)));
  select.value = value ?? "";
}

onSubmit("settings", async () => {
  const { id } = shown;
  if (id !== byId("switch").value) throw new Error("The chosen switch's settings have yet to be read.");
  const typed = byId("settings-bits").value.trim().replace(/\s*bits?$/i, "");
  const wanted = {
    filter: byId("settings-filter").value || undefined,
    engine: byId("settings-engine").value || undefined,
    "filter-bits": typed ? String(wholeNumber("Bits", typed, 1, MAX_BITS)) : undefined,
  };
  const device = (await api.statistics()).switch?.find((connected) => connected.id === id);
  if (!device) throw new Error(`Switch ${id} is gone, so nothing was changed.`);
  const stored = await api.storedSettings(id);
  if (LEAVES.every((leaf) => stored[leaf] === wanted[leaf])) return ["These are stored already."];
  refusalsAtApply = device.refusals;
  await api.storeSettings({ ...stored, ...wanted });
  return [];
});
