// What is still waiting, what was refused and why, and what the server said of the rest.
import { badge, element, fromTemplate, notice } from "./page.js";
import { changeEntry, removeEntries } from "./store.js";
import { count, titleOf } from "./words.js";

const MOST_RECEIPTS = 50;
const STATES = {
  draft: ["Not finished", "warn"],
  waiting: ["Waiting", "info"],
  refused: ["Refused", "bad"],
  sent: ["Sent", "good"],
};

export function entriesScreen({ entries, send }) {
  const screen = fromTemplate("entries");

  function update(latest) {
    const unsent = latest.filter((entry) => entry.state !== "sent");
    const sent = latest.filter((entry) => entry.state === "sent").reverse();
    const read = sent.filter((entry) => !entry.unread).slice(0, MOST_RECEIPTS);
    screen.summary.textContent = unsent.length ? `${count(unsent.length, "entry", "entries")} not sent` : "All sent";
    screen.unsent.replaceChildren(...unsent.map((entry) => entryCard(entry, send)));
    screen.sent.replaceChildren(
      ...[...sent.filter((entry) => entry.unread), ...read].map((entry) => entryCard(entry, send)),
    );
    screen.send.hidden = !unsent.some((entry) => entry.state === "waiting");
    screen.sentHeading.hidden = !sent.length;
  }

  screen.send.onclick = send;
  update(entries);
  return { root: screen.root, update };
}

export function entryCard(entry, send) {
  const card = fromTemplate("entry");
  const isSent = entry.state === "sent";
  card.title.textContent = titleOf(entry);
  card.state.append(badge(...STATES[entry.state]));
  card.about.textContent = new Date(entry.notedAt).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  card.messages.append(...messagesOf(entry));

  card.open.hidden = isSent || entry.inDoubt;
  card.open.href = `#entry/${entry.key}`;
  card.open.textContent = entry.state === "refused" ? "Mend" : "Open";
  card.retry.hidden = entry.state !== "refused";
  card.retry.onclick = async () => {
    await changeEntry(entry.key, (now) => now?.state === "refused" && { ...now, state: "waiting", errors: {} });
    await send();
  };
  card.discard.hidden = isSent;
  card.discard.onclick = () => discard(entry);
  card.read.hidden = !entry.unread;
  card.read.onclick = () => changeEntry(entry.key, (now) => now && { ...now, unread: false });
  card.event.hidden = !isSent;
  if (isSent) card.event.href = entry.receipt.url;
  return card.root;
}

function messagesOf({ receipt, errors, inDoubt }) {
  if (receipt) {
    const verdict = receipt.dangerous ? notice(receipt.verdict, "error") : element("p", "mb-2", receipt.verdict);
    return [verdict, ...receipt.warnings.map((warning) => notice(warning, "warning"))];
  }
  const problems = Object.values(errors).flat();
  if (inDoubt && !problems.length) {
    return [element("p", "mb-2", "The server has not answered yet. However often it is sent, it is stored once.")];
  }
  return problems.map((problem) => notice(problem, "error"));
}

async function discard(entry) {
  const fate = entry.inDoubt
    ? "It may already have reached Valvebook. If it has not, it is lost for good."
    : "Valvebook has not stored it, so it and its photographs are lost for good.";
  if (confirm(`Discard “${titleOf(entry)}”? ${fate}`)) await removeEntries([entry.key]);
}
