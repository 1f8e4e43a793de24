// The view of the network: which switch is chosen, and all that is shown of it.

import * as api from "./api.js";
import { showEntries, showPorts, showSwitch } from "./detail.js";
import { byId, draw, onSubmit, ruleLink, say, setText } from "./page.js";
import { showPicture } from "./picture.js";
import { record, showPlots } from "./plots.js";
import { showSettings } from "./settings.js";
import { showTopology } from "./topology.js";

const MAX_HOSTS_SHOWN = 500;

let switches = null;
let histories = new Map();
let hosts = [];
let chosen = "";
let asking = false;
let tracedVersion = Infinity;

export function takeStatistics(statistics) {
  const sorted = (statistics.switch ?? []).toSorted((a, b) => (BigInt(a.id) < BigInt(b.id) ? -1 : 1));
  switches = new Map(
    sorted.map((device) => [device.id, { ...device, table: device.table?.find((table) => table.id === 0) }]),
  );
  histories = new Map([...switches].map(([id, device]) => [id, record(histories.get(id), device)]));
  if (Number(statistics["policy-version"]) > tracedVersion) {
    dropTrace("The policy has changed since the last trace. Trace again.");
  }
}

export function chooseSwitch(id) {
  if (/^\d{1,20}$/.test(id) && id !== chosen) {
    chosen = id;
    dropTrace("");
  }
  showNetwork();
}

export function showNetwork() {
  if (!switches) return;
  // Once chosen, a switch stays so even when it has gone: a form must never pass to another.
  chosen ||= switches.keys().next().value ?? "";
  if (chosen && location.hash !== `#${chosen}`) history.replaceState(null, "", `#${chosen}`);
  const device = switches.get(chosen);
  byId("empty").hidden = Boolean(chosen);
  byId("gone").hidden = !chosen || Boolean(device);
  setText(byId("gone-title"), `Switch ${chosen} is not connected`);
  for (const part of document.querySelectorAll(".of-chosen")) part.hidden = !chosen;
  for (const part of document.querySelectorAll(".of-switch")) part.hidden = !device;
  for (const part of document.querySelectorAll(".of-filter")) part.hidden = !device?.table;
  showChoice();
  showTopology(switches, hosts, chosen);
  if (device) showSwitch(device, histories.get(chosen));
  if (device?.table) showPlots(histories.get(chosen));
  if (!asking) askForDetails(device);
}

function showChoice() {
  const gone = chosen && !switches.has(chosen) ? [[`${chosen} (not connected)`, chosen]] : [];
  const options = [...[...switches.keys()].map((id) => [id, id]), ...gone];
  draw(byId("switch"), options, () => options.map((option) => new Option(...option)));
  if (byId("switch").value !== chosen) byId("switch").value = chosen;
  byId("switch").disabled = !chosen;
}

/** One round at a time, so that a slow controller is not asked ever more. */
async function askForDetails(device) {
  asking = true;
  const id = chosen;
  const parts = [showHosts(), id && showSettings(id, device)];
  if (device) parts.push(showPorts(device), showPicture(device), showEntries(id));
  const failure = (await Promise.allSettled(parts)).find((part) => part.reason)?.reason;
  asking = false;
  setText(byId("details-problem"), failure ? `Not shown: ${failure.message}` : "");
  if (id !== chosen && !byId("network-view").hidden) showNetwork();
}

async function showHosts() {
  ({ hosts } = await api.read("hosts", { limit: MAX_HOSTS_SHOWN }));
  showTopology(switches, hosts, chosen);
}

function dropTrace(why) {
  tracedVersion = Infinity;
  say(byId("trace-result"), "quiet", why);
}

byId("switch").addEventListener("change", (event) => (location.hash = event.target.value));
byId("entries-search").addEventListener("input", () => showEntries(chosen).catch(showNetwork));

onSubmit("trace", async () => {
  tracedVersion = Infinity;
  const { stages, rule, version } = await api.ask("trace", { switch: chosen, packet: byId("trace-packet").value });
  tracedVersion = version;
  return [stages.join("\n"), ...(rule === undefined ? [] : ["\n", ruleLink(rule, `Show the rule ${rule}`)])];
});
