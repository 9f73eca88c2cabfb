// Sends waiting entries. Each has a key of its own, and the server stores a key once, so to send again is always safe.
import { identify } from "./session.js";
import { changeEntry, entriesOf, photographsOf } from "./store.js";

const RETRY_MS = 20_000;
// Long enough for a slow link to carry the entry. After that, the connection is taken to be lost.
const LEAST_PATIENCE_MS = 60_000;
const SLOWEST_BYTES_PER_MS = 10;
const CUT = "The connection was cut while it was being sent. It will be sent again, and stored once.";
const REFUSALS = {
  403: "The server would not take it. You may no longer have the technician role at this site.",
  404: "The server does not show you this valve. You may no longer have a role at its site.",
  413: "It is too large for the server, or for the proxy in front of it. Remove a photograph.",
};

// Sends what is waiting now, and whenever the network may have come back. `report` is given the connection's state
// after each try. It returns a function that tries at once.
export function keepSending(report = () => {}) {
  const send = async () => report(await sendWaiting());
  addEventListener("online", send);
  addEventListener("offline", send);
  document.addEventListener("visibilitychange", () => document.hidden || send());
  const again = () => send().finally(() => setTimeout(again, RETRY_MS));
  again();
  return send;
}

// One tab sends at a time.
function sendWaiting() {
  return navigator.locks.request("valvebook-field-sending", async () => {
    const session = await identify();
    if (session.state !== "online") return session.state;
    for (const { key, state } of await entriesOf(session.user)) {
      if (state !== "waiting") continue;
      const entry = await changeEntry(key, (now) => now?.state === "waiting" && { ...now, inDoubt: true });
      const connection = entry ? await send(entry, session.csrfToken) : "online";
      if (connection !== "online") return connection;
    }
    return "online";
  });
}

async function send(entry, csrfToken) {
  const photographs = await photographsOf(entry);
  const bytes = photographs.reduce((sum, photograph) => sum + photograph.bytes.byteLength, 0);
  let response, text;
  try {
    response = await fetch(entry.valve.sendTo, {
      method: "POST",
      body: bodyOf(entry, photographs),
      headers: { "X-CSRFToken": csrfToken },
      redirect: "manual",
      signal: AbortSignal.timeout(LEAST_PATIENCE_MS + Math.ceil(bytes / SLOWEST_BYTES_PER_MS)),
    });
    text = await response.text();
  } catch {
    return afterTheCut(entry);
  }
  if (response.type === "opaqueredirect") return "anonymous"; // to the sign-in page
  await changeEntry(entry.key, (now) => now && { ...now, ...resultOf(entry, response.status, parsed(text)) });
  return "online";
}

// A weak link or a proxy may cut off one large entry every time. The entries behind it must still go.
async function afterTheCut(entry) {
  const { state } = await identify();
  if (state === "online") await changeEntry(entry.key, (now) => now?.inDoubt && { ...now, errors: { __all__: [CUT] } });
  return state;
}

function bodyOf(entry, photographs) {
  const body = new FormData();
  for (const [name, value] of entry.values) body.append(name, value);
  body.append("entry_key", entry.key);
  body.append("entry_owner", entry.owner);
  body.append("entry_form", entry.formName);
  body.append("entry_noted_at", entry.notedAt);
  body.append("entry_seen", JSON.stringify(entry.valve.seen));
  for (const { bytes, type, name } of photographs) body.append("photographs", new Blob([bytes], { type }), name);
  return body;
}

function parsed(text) {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

// Only a receipt that names the entry shows that it was stored.
function resultOf(entry, status, reply) {
  if (status === 200 && reply.key === entry.key) {
    const unread = reply.dangerous || reply.warnings.length > 0;
    return { state: "sent", inDoubt: false, receipt: reply, unread, errors: {}, form: "" };
  }
  if (reply.errors || status in REFUSALS) {
    return { state: "refused", inDoubt: false, errors: reply.errors ?? { __all__: [REFUSALS[status]] } };
  }
  return { errors: { __all__: [`The server could not take it just now (error ${status}). It will be sent again.`] } };
}
