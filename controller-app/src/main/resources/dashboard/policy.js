// The view of the policy. The controller searches, sorts and pages, so the page never holds it all.

import * as api from "./api.js";
import { deleteList, deleteRule, editRule, onChange, undo } from "./edits.js";
import { openLoad } from "./load.js";
import { ago, breakable, byId, count, draw, element, link, plural, rowButton, ruleLink, say, setText } from "./page.js";

const PAGE_RULES = 50;
const TYPING_MILLIS = 200;
const LEAST_PAUSE_MILLIS = 900;
/** After a read that took the controller some time, it is left alone for this many times as long. */
const PAUSE_FACTOR = 10;
const MAX_RULES_CHECKED_UNASKED = 20000;
const MAX_HISTORY_SHOWN = 10;
const FILTERS = ["search", "name", "list", "unused"];

/** As in the address: the filters, sort, descending and offset. */
let query = {};
let lists = [];
let reads = 0;
let nextRead = 0;
let versionShown = null;
let typing;

const addressOf = (wanted) => `#policy?${api.queryOf(wanted)}`.replace(/\?$/, "");
const offset = () => Math.max(0, parseInt(query.offset) || 0);

export function openPolicy(parameters) {
  const names = [...FILTERS, "sort", "descending", "offset"];
  query = Object.fromEntries(names.map((name) => [name, parameters.get(name) ?? ""]));
  byId("rules-search").value = query.search;
  byId("rules-unused").checked = Boolean(query.unused);
  readRules();
}

export function followPolicy() {
  if (performance.now() >= nextRead) readRules();
}

function show(changes) {
  query = { ...query, offset: "", ...changes };
  history.replaceState(null, "", addressOf(query));
  readRules();
}

async function readRules() {
  const read = ++reads;
  const began = performance.now();
  nextRead = Infinity;
  const answer = await api.read("rules", { ...query, offset: offset(), limit: PAGE_RULES }).catch((error) => error);
  if (read !== reads) return;
  nextRead = performance.now() + Math.max(LEAST_PAUSE_MILLIS, PAUSE_FACTOR * (performance.now() - began));
  const failed = answer instanceof Error;
  setText(byId("rules-problem"), failed ? `Not shown: ${answer.message}` : "");
  if (failed) {
    nextRead = 0;
  } else if (offset() > 0 && offset() >= answer.matching) {
    show({ offset: lastOffset(answer.matching) });
  } else {
    lists = answer.lists;
    showRules(answer);
    showLists();
    if (answer.version !== versionShown) showVersion(answer);
  }
}

const lastOffset = (matching) => Math.max(0, PAGE_RULES * Math.ceil(matching / PAGE_RULES - 1));

function showRules({ total, matching, rules, default: fallback }) {
  const filtered = FILTERS.some((name) => query[name]);
  const scope = [query.name && `named ${query.name}`, query.list && `in the list ${query.list}`].filter(Boolean);
  draw(byId("rules-scope"), [filtered, matching, total, scope], () =>
    filtered
      ? [`${count(matching)} of ${plural(total, "rule")} ${scope.join(", ")} `, link("Show all", "#policy")]
      : [plural(total, "rule")],
  );
  for (const heading of byId("rules-table").querySelectorAll("th[data-sort]")) {
    const sorted = heading.dataset.sort === (query.sort || "order");
    heading.ariaSort = !sorted ? null : query.descending ? "descending" : "ascending";
  }
  const texts = rules.map(({ packets, bytes, "last-hit": lastHit, ...text }) => text);
  draw(byId("rules"), [texts, lists], () => texts.map(ruleRow));
  rules.forEach((rule, place) => showCounts(byId("rules").rows[place], rule));
  setText(byId("rules-none"), rules.length ? "" : filtered ? "No rule fits that." : "There are no rules. Add one, or load a file.");
  setText(byId("default-actions"), fallback.actions);
  showCounts(byId("default-rule"), fallback);
  showPager(matching, rules.length);
}

function ruleRow(rule) {
  const list = lists.find(({ name }) => name === rule.list);
  const priority = list ? [list.priority, element("span.quiet", ` · ${rule.priority}`)] : [rule.priority];
  const place = element("small", placeOf({ switch: rule.switch, ...list }));
  return element(
    "tr",
    Object.assign(element("td.priority", ...priority, place), { title: list ? "The list's priority, then the rule's in the list" : "" }),
    element("td.name", element("b", rule.name), rule.origin && element("small", rule.origin)),
    element("td.match", ...breakable(rule.match || "every packet"), rule.pinned && element("span.tag", "pinned")),
    element(`td.actions${rule.actions === "drop" ? ".drops" : ""}`, ...breakable(rule.actions)),
    element("td.number.packets"),
    element("td.number.bytes"),
    element("td.number.last-hit"),
    element("td.buttons", rowButton("Edit", rule.name, () => editRule(lists, rule)), rowButton("Delete", rule.name, () => deleteRule(rule))),
  );
}

function placeOf({ switch: id, "in-port": port }) {
  return [id !== undefined && `switch ${id}`, port !== undefined && `port ${port}`].filter(Boolean).join(", ");
}

function showCounts(row, { packets, bytes, "last-hit": lastHit }) {
  setText(row.querySelector(".packets"), count(packets));
  setText(row.querySelector(".bytes"), count(bytes));
  setText(row.querySelector(".last-hit"), lastHit ? ago(lastHit) : !Number(packets) ? "never" : "–");
  row.querySelector(".last-hit").title = lastHit ? new Date(lastHit).toLocaleString() : "";
  row.classList.toggle("unused", !Number(packets));
}

function showPager(matching, shown) {
  byId("pager").hidden = matching <= PAGE_RULES && offset() === 0;
  setText(byId("pager-place"), `${count(offset() + 1)} to ${count(offset() + shown)} of ${count(matching)}`);
  const last = lastOffset(matching);
  const goals = { first: 0, previous: Math.max(0, offset() - PAGE_RULES), next: Math.min(last, offset() + PAGE_RULES), last };
  for (const [name, goal] of Object.entries(goals)) {
    byId(`page-${name}`).disabled = goal === offset();
    byId(`page-${name}`).onclick = () => show({ offset: goal });
  }
}

function showLists() {
  draw(byId("lists"), lists, () => (lists.length ? lists.map(listItem) : [element("li.quiet", "None. A file can be loaded as one.")]));
}

function listItem(list) {
  const facts = [`priority ${list.priority}`, plural(list.rules, "rule"), placeOf(list)].filter(Boolean);
  const subject = `the list ${list.name}`;
  const buttons = [rowButton("Replace", subject, () => openLoad(lists, list)), rowButton("Delete", subject, () => deleteList(list))];
  return element(
    "li",
    element("span.buttons", ...buttons),
    link(list.name, addressOf({ list: list.name })),
    element("small", facts.join(" · ")),
  );
}

async function showVersion({ version, total }) {
  versionShown = version;
  byId("findings").replaceChildren();
  if (total <= MAX_RULES_CHECKED_UNASKED) checkPolicy();
  else offerCheck("quiet", "A policy of this size is checked only when you ask.");
  try {
    const { history } = await api.read("history");
    if (version !== versionShown) return;
    byId("history").replaceChildren(...history.slice(0, MAX_HISTORY_SHOWN).map(historyItem));
    if (!history.length) byId("history").append(element("li.quiet", "No change yet."));
  } catch (error) {
    byId("history").replaceChildren(element("li.failed", error.message));
  }
}

function historyItem({ time, summary, rules }) {
  const when = new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium", hour12: false });
  return element("li", summary, element("small", `${when} · ${plural(rules, "rule")}`));
}

function offerCheck(kind, why) {
  say(byId("check-result"), kind, why);
  byId("check").hidden = false;
}

async function checkPolicy() {
  const version = versionShown;
  byId("check").hidden = true;
  say(byId("check-result"), "quiet", "Checking…");
  const answer = await api.check().catch((error) => error);
  if (version !== versionShown) return;
  if (answer instanceof Error) return offerCheck("failed", answer.message);
  const { findings, more } = answer;
  const found = `${plural(findings.length, "finding")}${more ? ", and more that are not listed" : ""}.`;
  say(byId("check-result"), findings.length ? "warned" : "good", findings.length ? found : "Nothing found.");
  byId("findings").replaceChildren(
    ...findings.map(({ rule, message }) => element("li", rule && ruleLink(rule), element("small", message))),
  );
}

byId("rules-search").addEventListener("input", (event) => {
  clearTimeout(typing);
  typing = setTimeout(() => byId("policy-view").hidden || show({ search: event.target.value.trim(), name: "" }), TYPING_MILLIS);
});
byId("rules-unused").addEventListener("change", (event) => show({ unused: event.target.checked }));
for (const heading of byId("rules-table").querySelectorAll("th[data-sort]")) {
  // Of counts and times, the greatest are wanted first.
  const descendingFirst = heading.classList.contains("number");
  heading.querySelector("button").addEventListener("click", () => {
    const descending = heading.ariaSort ? heading.ariaSort === "ascending" : descendingFirst;
    show({ sort: heading.dataset.sort, descending });
  });
}
byId("add-rule").addEventListener("click", () => editRule(lists));
byId("load-file").addEventListener("click", () => openLoad(lists));
byId("undo").addEventListener("click", undo);
byId("check").addEventListener("click", checkPolicy);
onChange(readRules);
