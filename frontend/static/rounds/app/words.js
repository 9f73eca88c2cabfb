export function count(number, one, many = `${one}s`) {
  return `${number.toLocaleString("en")} ${number === 1 ? one : many}`;
}

export function titleOf(entry) {
  return `${entry.formName === "check" ? "Visual check" : "Test"} of ${entry.valve.tag}`;
}

// What the user should know of their entries, or "" if all have been sent and read.
export function summaryOf(entries) {
  const having = (wanted) => entries.filter(wanted).length;
  const parts = [
    [having((entry) => entry.state === "waiting"), "waiting"],
    [having((entry) => entry.state === "refused"), "refused"],
    [having((entry) => entry.state === "draft"), "not finished"],
    [having((entry) => entry.unread), "to read"],
  ];
  return parts
    .filter(([number]) => number)
    .map((part) => part.join(" "))
    .join(", ");
}
