// One valve, as it was when its round was taken, and what has been recorded for it here.
import { entryCard } from "./entries-screen.js";
import { badge, element, fromTemplate } from "./page.js";

export function valveScreen({ valve, round }, { entries, send }) {
  const screen = fromTemplate("valve");
  screen.tag.textContent = valve.tag;
  screen.about.textContent = valve.about;
  screen.badges.append(...valve.alerts.map((alert) => badge(alert, "bad")));
  for (const [label, text] of Object.entries({ ...valve.seen.facts, ...valve.dates })) {
    if (label !== "Tag") screen.facts.append(element("dt", "", label), element("dd", "", text));
  }
  screen.taken.textContent = `As it was on ${round.taken}, at ${round.site}.`;
  screen.check.hidden = !round.forms.check;
  screen.check.href = `#check/${valve.id}`;
  screen.test.href = `#test/${valve.id}`;

  function update(latest) {
    const own = latest.filter((entry) => entry.valve.id === valve.id).reverse();
    screen.entries.replaceChildren(...own.map((entry) => entryCard(entry, send)));
  }

  update(entries);
  return { root: screen.root, update };
}
