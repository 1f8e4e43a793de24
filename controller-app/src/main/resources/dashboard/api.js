// Requests to the controller. A failure is an Error whose message can be shown as it is.

const DATA = "/rests/data/bloomgate:";
const INTERNAL = "/bloomgate/internal/";
const API = "/bloomgate/api/";
const READ_TIMEOUT_MILLIS = 15000;
const CHECK_TIMEOUT_MILLIS = 300000;

async function request(method, path, { body, type = "application/json", timeout = READ_TIMEOUT_MILLIS } = {}) {
  let answer, text;
  try {
    // The page's own address may hold a login, which fetch refuses; the origin never does.
    answer = await fetch(location.origin + path, {
      method,
      body,
      headers: { Accept: "application/json", ...(body && { "Content-Type": type }) },
      signal: method === "GET" ? AbortSignal.timeout(timeout) : null,
    });
    text = await answer.text();
  } catch {
    const doubt = method === "GET" ? "" : " It may have had the request, so look before you try again.";
    throw new Error(`The controller does not answer.${doubt}`);
  }
  const json = answer.headers.get("Content-Type")?.includes("json") && text ? JSON.parse(text) : null;
  if (!answer.ok) {
    const message = json?.errors?.error[0]["error-message"];
    const error = new Error(message ?? `The controller answered with status ${answer.status}.`);
    throw Object.assign(error, { status: answer.status });
  }
  return json;
}

/** Those that are empty or false are left out. */
export const queryOf = (parameters) => new URLSearchParams(Object.entries(parameters).filter(([, value]) => value));

export async function statistics() {
  return (await request("GET", DATA + "statistics"))["bloomgate:statistics"];
}

export const ask = (what, parameters = {}) => request("GET", `${INTERNAL}${what}?${queryOf(parameters)}`);

export const read = (what, parameters = {}) => request("GET", `${API}${what}?${queryOf(parameters)}`);

export const check = () => request("GET", `${API}check`, { timeout: CHECK_TIMEOUT_MILLIS });

export const change = (what, body = {}) => request("POST", API + what, { body: JSON.stringify(body) });

export function sendFile(what, options, bytes) {
  return request("POST", `${API}${what}?${queryOf(options)}`, { body: bytes, type: "application/octet-stream" });
}

let knownChoices;

export async function choices() {
  return (knownChoices ??= await ask("choices"));
}

export async function storedSettings(id) {
  try {
    return (await request("GET", `${DATA}switch-settings/switch=${id}?content=config`))["bloomgate:switch"][0];
  } catch (error) {
    // A stock OpenDaylight says 409 for data that is not there.
    if (error.status === 404 || error.status === 409) return { id };
    throw error;
  }
}

export function storeSettings(settings) {
  const body = JSON.stringify({ "bloomgate:switch": [settings] });
  return request("PUT", `${DATA}switch-settings/switch=${settings.id}`, { body });
}
