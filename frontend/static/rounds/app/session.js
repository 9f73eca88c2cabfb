// Whose device this is. With no network, it is whoever was last signed in and has not signed out.
import { changeDevice, device, unsentOf } from "./store.js";
import { count } from "./words.js";

// Asks the server who is signed in. The answer's `state` is "offline", "anonymous" or "online"; the last of these
// comes with the `user` and a `csrfToken`.
export async function identify(patienceMs = 15_000) {
  let session;
  try {
    const response = await fetch("/field/session/", { signal: AbortSignal.timeout(patienceMs) });
    session = await response.json();
  } catch {
    return { state: "offline" };
  }
  if (session.user === undefined) return { state: "offline" }; // something other than Valvebook answered
  if (session.user === null) return { state: "anonymous" };
  const { user, csrfToken } = session;
  await changeDevice((old) => (old.signedOut === user.session ? old : { user }));
  if ((await device()).user) return { state: "online", user, csrfToken };
  await endSession(csrfToken);
  return { state: "anonymous" };
}

async function endSession(csrfToken) {
  const request = { method: "POST", headers: { "X-CSRFToken": csrfToken }, redirect: "manual" };
  await fetch("/sign-out/", request).catch(() => undefined); // the next `identify` tries again
}

// Warns of unsent work, and then hides the user's work. It returns false if the user chooses to stay.
// The session itself ends the next time that the server is reached.
export async function leaveDevice() {
  const { user } = await device();
  if (!user) return true;
  const unsent = (await unsentOf(user)).length;
  const warning =
    `You have ${count(unsent, "entry", "entries")} on this device that Valvebook has not received. ` +
    "Your work stays here, but nobody else can see or send it until you sign in on this device again. Sign out?";
  if (unsent && !confirm(warning)) return false;
  await changeDevice(() => ({ signedOut: user.session }));
  return true;
}
