// For the site's ordinary pages, on a device that has been used for a round: entries are sent from here too.
import { element, notice } from "./page.js";
import { keepSending } from "./sending.js";
import { identify } from "./session.js";
import { device, entriesOf, onChange } from "./store.js";
import { summaryOf } from "./words.js";

export { leaveDevice } from "./session.js";

export async function watchDevice(place) {
  const before = await device();
  const { state } = await identify();
  // Its user signed out with no network, and their session has only now been ended.
  if (state === "anonymous" && before.signedOut) location.reload();
  onChange(() => show(place));
  await show(place);
  keepSending();
}

async function show(place) {
  const { user } = await device();
  const summary = user && summaryOf(await entriesOf(user));
  place.replaceChildren();
  if (!summary) return;
  const link = Object.assign(element("a", "", `Entries on this device: ${summary}.`), { href: "/field/#entries" });
  place.appendChild(notice("", "warning")).append(link);
}
