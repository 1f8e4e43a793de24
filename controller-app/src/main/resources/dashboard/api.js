// Requests to the controller. A failure is an Error whose message can be shown as it is.

const DATA = "/rests/data/bloomgate:";
const INTERNAL = "/bloomgate/internal/";
const READ_TIMEOUT_MILLIS = 15000;

async function request(method, path, body, type = "application/json") {
  let answer, text;
  try {
    // The page's own address may hold a login, which fetch refuses; the origin never does.
    answer = await fetch(location.origin + path, {
      method,
      body,
      headers: { Accept: "application/json", ...(body && { "Content-Type": type }) },
      signal: method === "GET" ? AbortSignal.timeout(READ_TIMEOUT_MILLIS) : null,
    });
    text = await answer.text();
  } catch {
    throw new Error("The controller does not answer.");
  }
  const json = answer.headers.get("Content-Type")?.includes("json") && text ? JSON.parse(text) : null;
  if (!answer.ok) {
    const message = json?.errors?.error[0]["error-message"];
    throw new Error(message ?? `The controller answered with status ${answer.status}.`);
  }
  return json;
}

export async function statistics() {
  return (await request("GET", DATA + "statistics"))["bloomgate:statistics"];
}

export function ask(what, parameters = {}) {
  return request("GET", `${INTERNAL}${what}?${new URLSearchParams(parameters)}`);
}

export function readRules(file) {
  const path = `${INTERNAL}read-rules?${new URLSearchParams({ name: file.name })}`;
  return request("POST", path, file, "application/octet-stream");
}

export function replacePolicy(body) {
  return request("PUT", DATA + "policy", body);
}

export function mergeSettings(settings) {
  const body = { "bloomgate:switch-settings": { switch: [settings] } };
  return request("PATCH", DATA + "switch-settings", JSON.stringify(body));
}
