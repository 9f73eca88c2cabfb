// What the device keeps, in IndexedDB. Rounds and entries are filed under their owner, and only ever read by owner.
//
// An entry's state is "draft" until it is saved, then "waiting", and then "sent" or "refused". It is `inDoubt` from
// the moment it is sent until the server answers: it may have arrived, so it can be sent again but not changed.

const NAME = "valvebook-field";
const otherTabs = new BroadcastChannel(NAME);
const listeners = [];
let opened;

function database() {
  opened ??= new Promise((resolve, reject) => {
    const request = indexedDB.open(NAME, 1);
    request.onupgradeneeded = () => {
      const db = request.result;
      db.createObjectStore("device");
      db.createObjectStore("rounds", { keyPath: ["owner", "query"] }).createIndex("owner", "owner");
      db.createObjectStore("entries", { keyPath: "key" }).createIndex("owner", "owner");
      db.createObjectStore("photographs", { keyPath: "id", autoIncrement: true }).createIndex("entry", "entry");
    };
    request.onsuccess = () => {
      // A phone may close the database of a page that is out of sight.
      request.result.onclose = () => (opened = undefined);
      resolve(request.result);
    };
    request.onerror = () => reject(request.error);
  });
  return opened;
}

function answer(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

async function read(name, ask) {
  return answer(ask((await database()).transaction(name).objectStore(name)));
}

// Runs `work` on the named stores in one transaction, and ends only when that is on the disk.
async function write(names, work) {
  const transaction = (await database()).transaction(names, "readwrite", { durability: "strict" });
  const finished = new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
  const [result] = await Promise.all([work(...names.map((name) => transaction.objectStore(name))), finished]);
  return result;
}

function announce(what) {
  otherTabs.postMessage(what);
  for (const listener of listeners) listener(what);
}

// Calls `listener` with "device", "rounds" or "entries" when this tab or another changes them.
export function onChange(listener) {
  listeners.push(listener);
  otherTabs.addEventListener("message", ({ data }) => listener(data));
}

// `user` is whose work the device shows. `signedOut` is a session that its user has ended, perhaps with no network.
export async function device() {
  return (await read("device", (store) => store.get("state"))) ?? {};
}

export async function changeDevice(change) {
  const changed = await write(["device"], async (store) => {
    const old = (await answer(store.get("state"))) ?? {};
    const state = change(old);
    if (JSON.stringify(state) === JSON.stringify(old)) return false;
    store.put(state, "state");
    return true;
  });
  if (changed) announce("device");
}

// The newest first.
export async function roundsOf(user) {
  const rounds = await read("rounds", (store) => store.index("owner").getAll(user.id));
  return rounds.sort((one, other) => other.takenAt.localeCompare(one.takenAt));
}

// A round that is only brought up to date keeps its `startedAt`, so the valves that have been done still show as done.
export async function keepRound(round, isUpdate) {
  await write(["rounds"], async (store) => {
    const old = isUpdate ? await answer(store.get([round.owner, round.query])) : undefined;
    store.put({ ...round, startedAt: old?.startedAt ?? new Date().toISOString() });
  });
  announce("rounds");
}

export async function removeRound(round) {
  await write(["rounds"], (store) => store.delete([round.owner, round.query]));
  announce("rounds");
}

// The oldest first.
export async function entriesOf(user) {
  const entries = await read("entries", (store) => store.index("owner").getAll(user.id));
  return entries.sort((one, other) => one.notedAt.localeCompare(other.notedAt));
}

export async function unsentOf(user) {
  return (await entriesOf(user)).filter((entry) => entry.state !== "sent");
}

// `change` is given the entry as it is stored, if it is, and returns what to store or nothing. So does this.
export async function changeEntry(key, change) {
  const changed = await write(["entries", "photographs"], async (entries, photographs) => {
    const entry = change(await answer(entries.get(key)));
    if (entry) entries.put(entry);
    if (entry?.state === "sent") await removePhotographsOf(photographs, key);
    return entry;
  });
  if (changed) announce("entries");
  return changed;
}

// A receipt that has been read is kept for as long as any round that it may count towards.
export async function removeOldReceipts(user) {
  const rounds = await roundsOf(user);
  const isOld = (entry) => rounds.every((round) => entry.notedAt < round.startedAt);
  const old = (await entriesOf(user)).filter((entry) => entry.state === "sent" && !entry.unread && isOld(entry));
  await removeEntries(old.map((entry) => entry.key));
}

export async function removeEntries(keys) {
  await write(["entries", "photographs"], async (entries, photographs) => {
    for (const key of keys) {
      entries.delete(key);
      await removePhotographsOf(photographs, key);
    }
  });
  announce("entries");
}

async function removePhotographsOf(photographs, key) {
  for (const id of await answer(photographs.index("entry").getAllKeys(key))) photographs.delete(id);
}

export function photographsOf(entry) {
  return read("photographs", (store) => store.index("entry").getAll(entry.key));
}

export function addPhotograph(entry, photograph) {
  return write(["photographs"], (store) => store.add({ ...photograph, entry: entry.key }));
}

export function removePhotograph(photograph) {
  return write(["photographs"], (store) => store.delete(photograph.id));
}
