// Puts a round on the device, with the app itself, so that both open with no network.
import { keepRound, removeOldReceipts } from "./store.js";
import { count } from "./words.js";

// `query` chooses the valves. It returns what to tell the user, and in what tone.
export async function takeRound(query, isUpdate) {
  let response, round;
  try {
    response = await fetch(`/rounds/download/?${query}`, { redirect: "manual" });
    if (response.type === "opaqueredirect") return ["The round was not taken. Sign in first.", "error"];
    if (response.ok || response.status === 400) round = await response.json();
  } catch {
    return ["The round was not taken: there is no connection. What was on the device is still here.", "error"];
  }
  if (!response.ok) {
    const problem = round?.problem ?? `The server refused it (error ${response.status}).`;
    return [`The round was not taken. ${problem}`, "error"];
  }
  await keepRound(round, isUpdate);
  await removeOldReceipts({ id: round.owner });
  navigator.storage.persist?.(); // asks the browser never to clear it to make room
  const taken = `This device has ${count(round.valves.length, "valve")} of the round`;
  if (await isAppKept()) return [`${taken}, and is ready to work with no network.`, "success"];
  return [`${taken}, but this page could not be kept for use with no network. Take the round again.`, "error"];
}

async function isAppKept() {
  const registration = await navigator.serviceWorker.register("/field-worker.js").catch(() => undefined);
  const worker = registration?.active ?? registration?.waiting ?? registration?.installing;
  while (worker && !["activated", "redundant"].includes(worker.state)) {
    await new Promise((resolve) => worker.addEventListener("statechange", resolve, { once: true }));
  }
  return worker?.state === "activated";
}
