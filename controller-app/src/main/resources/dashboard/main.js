// Reads the statistics once a second, and shows the view that the address names.

import * as api from "./api.js";
import { chooseSwitch, showNetwork, takeStatistics } from "./network.js";
import { byId, plural, setText } from "./page.js";
import { followPolicy, openPolicy } from "./policy.js";

const REFRESH_MILLIS = 1000;

const inPolicy = () => location.hash.startsWith("#policy");

function showSummary({ switch: switches = [], ...statistics }) {
  const version = statistics["policy-version"];
  const behind = switches.filter((device) => device["policy-version"] !== version);
  const facts = [
    plural(switches.length, "switch", "switches"),
    `policy version ${version}, ${plural(statistics["policy-rules"], "rule")}`,
    behind.length && `not yet in force at ${plural(behind.length, "switch", "switches")}`,
  ];
  setText(byId("summary"), facts.filter(Boolean).join(" · "));
  const error = statistics["policy-error"];
  showProblem(error && `The stored policy is unusable, so packets are dropped: ${error}`);
}

function showProblem(text) {
  setText(byId("problem"), text ?? "");
  byId("problem").hidden = !text;
}

function followAddress() {
  for (const [view, shown] of Object.entries({ policy: inPolicy(), network: !inPolicy() })) {
    byId(`${view}-view`).hidden = !shown;
    byId(`to-${view}`).ariaCurrent = shown ? "page" : null;
  }
  if (inPolicy()) openPolicy(new URLSearchParams(location.hash.slice("#policy".length)));
  else chooseSwitch(location.hash.slice(1));
}

async function refresh() {
  try {
    const statistics = await api.statistics();
    document.body.classList.remove("stale");
    showSummary(statistics);
    takeStatistics(statistics);
    if (!document.hidden) (inPolicy() ? followPolicy : showNetwork)(statistics);
  } catch (error) {
    document.body.classList.add("stale");
    showProblem(`${error.message} What is shown may be out of date. Trying again every second.`);
  }
  setTimeout(refresh, REFRESH_MILLIS);
}

addEventListener("hashchange", followAddress);
followAddress();
refresh();
