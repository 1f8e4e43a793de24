// Small helpers for the page. Text from users and switches goes in as text, never as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

export const count = (value) => Number(value).toLocaleString("en");

export const plural = (value, one, many = `${one}s`) =>
  `${count(value)} ${Number(value) === 1 ? one : many}`;

export const percent = (share, digits = 1) =>
  Number.isFinite(share) ? `${(100 * share).toFixed(digits)}%` : "–";

/** Runs `work` when a form is sent, and shows what it returns or throws in the form's output. */
export function onSubmit(name, work) {
  const output = byId(`${name}-result`);
  const button = byId(name).querySelector("button");
  byId(name).addEventListener("submit", async (event) => {
    event.preventDefault();
    button.disabled = true;
    output.className = "";
    output.textContent = "Working…";
    try {
      output.textContent = await work();
    } catch (error) {
      output.className = "failed";
      output.textContent = error.message;
    }
    button.disabled = false;
  });
}
