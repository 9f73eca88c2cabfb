// The form of a check or a test. It is kept as it is typed, since a phone may close the page to open its camera.
import { element, fromTemplate, notice, say } from "./page.js";
import { addPhotograph, changeEntry, photographsOf, removePhotograph } from "./store.js";
import { titleOf } from "./words.js";

// The server's limits, applied here so that the technician hears of them while still at the valve.
const MOST_PHOTOGRAPHS = 5;
const LARGEST_MB = 20;
const SIGNATURES = { "image/jpeg": [0xff, 0xd8, 0xff], "image/png": [0x89, 0x50, 0x4e, 0x47] };

function todayIn(timeZone) {
  const format = new Intl.DateTimeFormat("en", { timeZone, year: "numeric", month: "2-digit", day: "2-digit" });
  const parts = Object.fromEntries(format.formatToParts().map(({ type, value }) => [type, value]));
  return `${parts.year}-${parts.month}-${parts.day}`;
}

// An entry carries its own form and valve, so it can be mended after its round was removed or taken again.
export function newEntry(user, { valve, round }, formName) {
  return {
    key: crypto.randomUUID(),
    owner: user.id,
    state: "draft",
    inDoubt: false,
    notedAt: new Date().toISOString(),
    valve,
    formName,
    form: round.forms[formName],
    // The unit is always sent, so a reading keeps its meaning if the valve's unit is changed meanwhile.
    values: Object.entries({ date: todayIn(round.timeZone), pressure_unit: valve.pressureUnit }),
    errors: {},
  };
}

export async function formScreen(entry, { send }) {
  const screen = fromTemplate("entry-form");
  const { form } = screen;
  const { facts } = entry.valve.seen;
  screen.title.textContent = titleOf(entry);
  screen.about.textContent = ["Set pressure", "Vacuum setting", "Serial"]
    .filter((label) => facts[label])
    .map((label) => `${label} ${facts[label]}`)
    .join(" · ");
  screen.back.href = `#valve/${entry.valve.id}`;
  screen.fields.innerHTML = entry.form; // drawn and escaped by the server
  fill(form, entry.values);
  showErrors(screen, entry.errors);

  // Stores the form as it stands, unless the entry has been sent meanwhile.
  async function keep(state) {
    const values = [...new FormData(form)];
    const kept = await changeEntry(entry.key, (stored = entry) => {
      if (stored.state === "sent" || stored.inDoubt) return undefined;
      if (state === "waiting") return { ...stored, values, state, errors: {} };
      return { ...stored, values, state: stored.state === "refused" ? "refused" : "draft" };
    });
    if (!kept) say("This entry has already been sent, so your change was not kept. Record another.", "error");
    else if (form.isConnected) history.replaceState(null, "", `#entry/${entry.key}`);
    return kept;
  }

  async function listPhotographs() {
    const figures = (await photographsOf(entry)).map((photograph) =>
      photographFigure(photograph, async () => {
        if (await keep("draft")) await removePhotograph(photograph);
        await listPhotographs();
      }),
    );
    screen.photographs.replaceChildren(...figures);
  }

  async function addPhotographs(files) {
    for (const file of files) {
      const bytes = await file.arrayBuffer();
      const problem = problemWithPhotograph(file, bytes, (await photographsOf(entry)).length);
      if (problem) say(problem, "error");
      else if (await keep("draft")) await addPhotograph(entry, { name: file.name, type: typeOf(bytes), bytes });
    }
    await listPhotographs();
  }

  let adding = Promise.resolve();
  screen.fields.oninput = () => keep("draft");
  screen.picker.onchange = () => {
    const files = [...screen.picker.files];
    screen.picker.value = "";
    adding = Promise.allSettled([adding]).then(() => addPhotographs(files));
    adding.catch((error) => say(`The photograph could not be kept on this device: ${error.message}`, "error"));
  };
  form.onsubmit = async (event) => {
    event.preventDefault();
    await Promise.allSettled([adding]);
    const problem = problemWithForm(form);
    if (problem) {
      say(problem, "error");
    } else if (await keep("waiting")) {
      location.replace(`#valve/${entry.valve.id}`);
      await send();
    }
  };
  // A field that the browser objects to must be in sight.
  form.addEventListener("invalid", ({ target }) => target.closest("details")?.setAttribute("open", ""), true);
  await listPhotographs();
  return { root: screen.root };
}

function fill(form, values) {
  for (const [name, value] of values) {
    const control = form.elements.namedItem(name);
    if (control?.type === "checkbox") control.checked = true;
    else if (control) control.value = value;
  }
}

function showErrors({ form, errors: top }, errors) {
  for (const [name, messages] of Object.entries(errors)) {
    const field = form.querySelector(`[name="${CSS.escape(name)}"]`)?.closest(".field");
    const label = field?.querySelector("legend, label").textContent;
    field?.append(element("div", "field-error", messages.join(" ")));
    field?.closest("details")?.setAttribute("open", "");
    top.append(notice(label ? `Mend “${label}” below.` : messages.join(" "), "error"));
  }
}

function problemWithForm(form) {
  const findings = [...form.querySelectorAll("[data-finding]")];
  const saysSomething = (control) => (control.type === "checkbox" ? control.checked : control.value.trim());
  if (findings.length && !findings.some(saysSomething)) {
    return "Type the pressure or choose a result. If it was not tested, say why in the notes.";
  }
  const answers = [...form.querySelectorAll(".answers :checked")];
  if (answers.length && answers.every((answer) => answer.value === "na")) {
    return "If no item applies, nothing was checked.";
  }
  return undefined;
}

function typeOf(bytes) {
  const start = new Uint8Array(bytes);
  return Object.keys(SIGNATURES).find((type) => SIGNATURES[type].every((byte, at) => start[at] === byte));
}

function problemWithPhotograph(file, bytes, held) {
  if (held >= MOST_PHOTOGRAPHS) return `An entry holds at most ${MOST_PHOTOGRAPHS} photographs.`;
  if (file.size > LARGEST_MB * 2 ** 20) return `${file.name} is larger than ${LARGEST_MB} MB.`;
  return typeOf(bytes) ? undefined : `${file.name} is not a JPEG or PNG photograph.`;
}

function photographFigure({ name, type, bytes }, remove) {
  const { root, image, remove: button } = fromTemplate("photograph");
  image.alt = name;
  image.src = URL.createObjectURL(new Blob([bytes], { type }));
  image.onload = () => URL.revokeObjectURL(image.src);
  button.onclick = remove;
  return root;
}
