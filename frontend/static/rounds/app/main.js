// The round's page. The address after "#" says which screen it shows.
import { entriesScreen } from "./entries-screen.js";
import { formScreen, newEntry } from "./form-screen.js";
import { homeScreen, valvesIn } from "./home-screen.js";
import { element, fromTemplate, say } from "./page.js";
import { keepSending } from "./sending.js";
import { identify, leaveDevice } from "./session.js";
import { device, entriesOf, onChange, roundsOf } from "./store.js";
import { takeRound } from "./taking.js";
import { valveScreen } from "./valve-screen.js";
import { summaryOf } from "./words.js";

const FIRST_PATIENCE_MS = 3000;
const byId = (id) => document.getElementById(id);
let user, screen, send;
let connection = "online";
let lastDrawing = Promise.resolve();

// Drawings wait their turn, so an older one never ends up on top.
function inTurn(draw) {
  lastDrawing = lastDrawing.then(draw).catch(complain);
}

function complain(error) {
  say(`This device could not keep or read your work: ${error?.message}. Is its storage full?`, "error");
}

function place() {
  const [name, ...rest] = location.hash.slice(1).split("/");
  return { name, argument: rest.join("/") };
}

async function screenAt({ name, argument }) {
  if (!user) return fromTemplate("signed-out");
  const held = { rounds: await roundsOf(user), entries: await entriesOf(user), send };
  if (name === "entries") return entriesScreen(held);
  if (name === "entry") {
    const entry = held.entries.find(({ key }) => key === argument);
    return entry && entry.state !== "sent" && !entry.inDoubt ? formScreen(entry, held) : entriesScreen(held);
  }
  if (!["valve", "check", "test"].includes(name)) return homeScreen(held);
  const found = valvesIn(held.rounds).get(Number(argument));
  if (!found) {
    const hasEntries = held.entries.some(({ valve }) => valve.id === Number(argument));
    return hasEntries ? entriesScreen(held) : fromTemplate("missing");
  }
  const formName = name === "test" ? found.valve.testForm : name;
  return found.round.forms[formName] ? formScreen(newEntry(user, found, formName), held) : valveScreen(found, held);
}

async function drawScreen() {
  ({ user } = await device());
  const { name, argument } = place();
  if (user && ["take", "update"].includes(name)) {
    history.replaceState(null, "", location.pathname);
    say("Taking the round…");
    takeRound(argument, name === "update").then((result) => say(...result));
  }
  screen = await screenAt(place());
  byId("screen").replaceChildren(screen.root);
  byId("account").hidden = byId("unsent").hidden = !user;
  byId("user").textContent = user?.name ?? "";
  drawConnection();
  await drawEntries();
}

// A form being typed in has no `update`, and is left alone.
async function drawEntries() {
  const entries = user ? await entriesOf(user) : [];
  byId("unsent").textContent = `Entries: ${summaryOf(entries) || "none waiting"}`;
  screen.update?.(entries);
}

function drawConnection() {
  const shown = [];
  if (user && connection === "anonymous") shown.push(fromTemplate("expired").root);
  if (connection === "offline") shown.push(element("p", "hint", "No connection. Entries wait on this device."));
  byId("connection").replaceChildren(...shown);
}

async function redraw(what) {
  const userChanged = (await device()).user?.id !== user?.id;
  if (userChanged) byId("said").replaceChildren();
  if (userChanged || (what === "rounds" && screen.update)) await drawScreen();
  else if (what === "entries") await drawEntries();
}

async function signOut() {
  const cannotReturn = "With no network you cannot sign in again, so you could not go on with the round. Sign out?";
  if (connection === "offline" && !confirm(cannotReturn)) return;
  if (await leaveDevice()) await send();
}

async function start() {
  addEventListener("unhandledrejection", ({ reason }) => complain(reason));
  // Before anything is shown, since someone else may just have signed in.
  connection = (await identify(FIRST_PATIENCE_MS)).state;
  send = keepSending((state) => {
    if (state === connection) return;
    connection = state;
    drawConnection();
  });
  inTurn(drawScreen);
  onChange((what) => inTurn(() => redraw(what)));
  addEventListener("hashchange", () => {
    byId("said").replaceChildren();
    scrollTo(0, 0);
    inTurn(drawScreen);
  });
  // The Back button may bring this page back as it was, after its user has signed out.
  addEventListener("pageshow", () => inTurn(() => redraw("entries")));
  byId("sign-out").onclick = signOut;
}

if ("serviceWorker" in navigator) {
  start();
} else {
  say(
    "This browser will not keep a round here. Browsers allow that only over HTTPS or on localhost, " +
      "and some not in a private window. Ask your administrator for Valvebook's https:// address.",
    "error",
  );
}
