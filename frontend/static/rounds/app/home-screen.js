// The valves of every round on the device, and finding one by tag, serial or label.
import { badge, element, fromTemplate, say } from "./page.js";
import { canScan, scan, valveIdOn } from "./scanning.js";
import { removeRound } from "./store.js";
import { count } from "./words.js";

const AT_ONCE = 50;

// Each valve by its id, with the newest round that has it.
export function valvesIn(rounds) {
  const found = new Map();
  for (const round of rounds) {
    for (const valve of round.valves) if (!found.has(valve.id)) found.set(valve.id, { valve, round });
  }
  return found;
}

// Nobody types dashes and spaces exactly with gloves on.
function plain(text) {
  return text.toLowerCase().replace(/[\s\-_./]/g, "");
}

function matching(valves, typed) {
  const labelled = valveIdOn(typed);
  if (labelled) return valves.filter((valve) => valve.id === labelled);
  const wanted = plain(typed);
  const words = (valve) => [valve.tag, valve.seen.facts.Serial ?? "", valve.about];
  return valves.filter((valve) => words(valve).some((text) => plain(text).includes(wanted)));
}

export function homeScreen({ rounds, entries }) {
  const screen = fromTemplate("home");
  const held = valvesIn(rounds);
  const valves = [...held.values()].map(({ valve }) => valve);
  let shown = AT_ONCE;
  let done;

  function list() {
    const found = matching(valves, screen.find.value);
    screen.valves.replaceChildren(...found.slice(0, shown).map((valve) => valveRow(valve, done.has(valve.id))));
    screen.more.hidden = found.length <= shown;
    const progress = found.length ? `${done.size} of ${count(valves.length, "valve")} done.` : "No valve here matches.";
    screen.progress.textContent = valves.length ? progress : "";
  }

  function update(latest) {
    const saved = latest.filter(({ state }) => state === "waiting" || state === "sent");
    const onThisRound = saved.filter((entry) => entry.notedAt >= held.get(entry.valve.id)?.round.startedAt);
    done = new Set(onThisRound.map((entry) => entry.valve.id));
    list();
  }

  screen.finder.hidden = !valves.length;
  screen.find.oninput = list;
  screen.more.onclick = () => {
    shown += AT_ONCE;
    list();
  };
  screen.finder.onsubmit = (event) => {
    event.preventDefault();
    const found = matching(valves, screen.find.value);
    const exact = found.filter((valve) => plain(valve.tag) === plain(screen.find.value));
    const chosen = exact.length ? exact : found;
    if (chosen.length === 1) location.hash = `valve/${chosen[0].id}`;
  };
  screen.scan.onclick = () => openScanned(screen.camera);
  screen.rounds.append(...rounds.map(roundCard));
  if (!rounds.length) screen.rounds.append(element("p", "", "None yet. Take one while you have a network."));
  update(entries);
  return { root: screen.root, update };
}

async function openScanned(video) {
  if (!video.hidden) {
    video.hidden = true; // which ends the scan under way
  } else if (!(await canScan())) {
    say("This browser cannot read labels itself. Point the camera app at the label: it opens the valve here.");
  } else {
    try {
      const id = await scan(video);
      if (id) location.hash = `valve/${id}`;
    } catch {
      say("The camera could not be used. Allow it for this site, or use the camera app.", "warning");
    }
  }
}

function valveRow(valve, isDone) {
  const row = fromTemplate("valve-row");
  row.link.href = `#valve/${valve.id}`;
  row.tag.textContent = valve.tag;
  row.about.textContent = valve.about;
  row.badges.append(...(isDone ? [badge("Done", "good")] : valve.alerts.map((alert) => badge(alert, "bad"))));
  return row.root;
}

function roundCard(round) {
  const card = fromTemplate("round");
  card.name.textContent = round.name;
  card.about.textContent = `${round.site} · ${count(round.valves.length, "valve")} · taken ${round.taken}`;
  card.refresh.href = `#update/${round.query}`;
  card.remove.onclick = async () => {
    if (confirm("Remove this round from the device? Its entries stay.")) await removeRound(round);
  };
  return card.root;
}
