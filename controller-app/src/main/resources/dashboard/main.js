// Reads the statistics once a second, and shows the chosen switch.

import * as api from "./api.js";
import { showEntries, showPicture, showSwitch } from "./detail.js";
import { byId, onSubmit, plural } from "./page.js";
import { record, showPlots } from "./plots.js";
import { showTopology } from "./topology.js";

const REFRESH_MILLIS = 1000;
const MAX_FILE_BYTES = 64 << 20;

let switches = new Map();
let histories = new Map();
let chosen = location.hash.slice(1);
let settingsShownFor = null;

function readSwitches(statistics) {
  const sorted = (statistics.switch ?? []).sort((a, b) => (BigInt(a.id) < BigInt(b.id) ? -1 : 1));
  return new Map(
    sorted.map((device) => [
      device.id,
      {
        ...device,
        table: device.table?.find((table) => table.id === 0),
        tables: device.table ?? [],
        inStep: device["filters-agree"] && device["entries-agree"],
      },
    ]),
  );
}

function showSummary(statistics) {
  const version = statistics["policy-version"];
  const behind = [...switches.values()].filter((device) => device["policy-version"] !== version);
  byId("summary").textContent = [
    plural(switches.size, "switch", "switches"),
    `policy version ${version}, ${plural(statistics["policy-rules"], "rule")}`,
    ...(statistics["active-node"] ? [`served by ${statistics["active-node"]}`] : []),
    ...(behind.length ? [`not yet in force at ${plural(behind.length, "switch", "switches")}`] : []),
  ].join(" · ");
  const error = statistics["policy-error"];
  showProblem(error && `The stored policy is unusable, so packets are dropped: ${error}`);
}

function showProblem(text) {
  byId("problem").textContent = text ?? "";
  byId("problem").hidden = !text;
}

function showChoices(select, names, value) {
  if ([...select.options].map((option) => option.value).join() !== names.join()) {
    select.replaceChildren(...names.map((name) => new Option(name)));
  }
  if (select.value !== value) select.value = value;
}

/** The form follows the switch only when that changes, so that it keeps what is being typed. */
async function showSettings({ id, table }) {
  const settings = JSON.stringify([id, table?.filter, table?.engine]);
  if (settings === settingsShownFor) return;
  const { filters, engines } = await api.ask("choices");
  settingsShownFor = settings;
  showChoices(byId("settings-filter"), filters, table?.filter);
  showChoices(byId("settings-engine"), engines, table?.engine);
  for (const control of byId("settings").elements) control.disabled = !table;
}

async function showChosen() {
  const device = switches.get(chosen) ?? switches.values().next().value;
  byId("empty").hidden = Boolean(device);
  byId("switch").disabled = !device;
  for (const part of document.querySelectorAll(".of-switch")) part.hidden = !device;
  showChoices(byId("switch"), [...switches.keys()], device?.id);
  showTopology(switches, device?.id, choose);
  if (!device) return;
  showSwitch(device, histories.get(device.id));
  showPlots(histories.get(device.id));
  const parts = [showSettings(device), showPicture(device), showEntries(device.id)];
  const failed = (await Promise.allSettled(parts)).find((part) => part.reason);
  byId("details-problem").textContent = failed ? `Not shown: ${failed.reason.message}` : "";
}

function choose(id) {
  chosen = id;
  history.replaceState(null, "", `#${id}`);
  byId("settings-result").textContent = byId("trace-result").textContent = "";
  showChosen();
}

async function refresh() {
  try {
    const statistics = await api.statistics();
    switches = readSwitches(statistics);
    histories = new Map([...switches].map(([id, device]) => [id, record(histories.get(id), device)]));
    document.body.classList.remove("stale");
    showSummary(statistics);
    await showChosen();
  } catch (error) {
    document.body.classList.add("stale");
    showProblem(`${error.message} Trying again every second.`);
  }
  setTimeout(refresh, REFRESH_MILLIS);
}

byId("switch").addEventListener("change", (event) => choose(event.target.value));
byId("entries-search").addEventListener("input", showChosen);

onSubmit("upload", async () => {
  const [file] = byId("upload-file").files;
  if (file.size > MAX_FILE_BYTES) throw new Error(`${file.name} is over the limit of 64 MiB.`);
  const { body, rules, warnings } = await api.readRules(file);
  await api.replacePolicy(body);
  return [`Loaded ${plural(rules, "rule")}.`, ...warnings].join("\n");
});

onSubmit("settings", async () => {
  await api.mergeSettings({
    id: byId("switch").value,
    filter: byId("settings-filter").value,
    engine: byId("settings-engine").value,
    "filter-bits": byId("settings-bits").value.replace(/^0+\B/, "") || undefined,
  });
  return "Stored. The counts start again when the switch takes a change.";
});

onSubmit("trace", async () => {
  const parameters = { switch: byId("switch").value, packet: byId("trace-packet").value };
  return (await api.ask("trace", parameters)).stages.join("\n");
});

refresh();
