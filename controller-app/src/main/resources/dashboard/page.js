// Small helpers for the page. Text from users and switches goes in as text, never as markup.

export const byId = (id) => document.getElementById(id);

/** An element such as "td" or "td.number.quiet". Children that are null or false are left out. */
export function element(name, ...children) {
  const [tag, ...classes] = name.split(".");
  const made = document.createElement(tag);
  if (classes.length) made.classList.add(...classes);
  made.append(...children.filter((child) => (child ?? false) !== false));
  return made;
}

export const link = (text, href) => Object.assign(element("a", text), { href });

export const ruleLink = (name, text = name) => link(text, `#policy?${new URLSearchParams({ name })}`);

/** A small button in a row. Its label tells those who cannot see the row what it acts on. */
export function rowButton(text, subject, onclick) {
  const ariaLabel = `${text} ${subject}`;
  return Object.assign(element(`button.plain.${text.toLowerCase()}`, text), { type: "button", ariaLabel, onclick });
}

/** A long list of fields wraps after its commas. */
export const breakable = (text) => text.split(/(?<=,)/).flatMap((part) => [part, element("wbr")]);

export const count = (value) => Number(value).toLocaleString("en");

export const plural = (value, one, many = `${one}s`) => `${count(value)} ${Number(value) === 1 ? one : many}`;

export const percent = (share, digits = 1) => (Number.isFinite(share) ? `${(100 * share).toFixed(digits)}%` : "–");

export function ago(time) {
  const seconds = Math.max(0, (Date.now() - Date.parse(time)) / 1000);
  const [size, unit] = [[86400, "d"], [3600, "h"], [60, "min"]].find(([least]) => seconds >= least) ?? [1, "s"];
  return `${Math.floor(seconds / size)} ${unit} ago`;
}

/** The whole number in what people type, such as "16,000", "16 000" or "16k". */
export function wholeNumber(what, text, least, most) {
  const scales = { k: 1e3, m: 1e6, g: 1e9, ki: 2 ** 10, mi: 2 ** 20, gi: 2 ** 30 };
  const grouped = /^(\d+|\d{1,3}(?:[,_'\s]\d{3})+)$/.exec(text.trim());
  const scaled = /^(\d+(?:\.\d+)?)\s*([kmg]i?)$/.exec(text.trim().toLowerCase());
  const value = grouped ? Number(grouped[1].replace(/\D/g, "")) : Math.round(scaled?.[1] * scales[scaled?.[2]]);
  if (value >= least && value <= most) return value;
  throw new Error(`${what}: give a whole number from ${count(least)} to ${count(most)}, not “${text}”.`);
}

/** Text that stays is left alone, so that it can be selected. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

const drawnFrom = new WeakMap();

/** Makes a node's children anew only when their data has changed, which keeps focus and selection. */
export function draw(node, data, children) {
  const key = JSON.stringify(data);
  if (drawnFrom.get(node) === key) return;
  drawnFrom.set(node, key);
  node.replaceChildren(...children());
}

export function say(output, kind, ...children) {
  output.className = kind;
  output.replaceChildren(...children);
}

/** Runs `work` when a form is sent, and shows what it throws in the form's output. */
export function onSubmit(name, work) {
  const form = byId(name);
  const output = byId(`${name}-result`);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.inert) return;
    const focused = document.activeElement;
    form.inert = true;
    say(output, "", "Working…");
    try {
      say(output, "", ...((await work()) ?? []));
    } catch (error) {
      say(output, "failed", error.message);
    }
    form.inert = false;
    if (document.activeElement === document.body) focused.focus({ preventScroll: true });
  });
}
