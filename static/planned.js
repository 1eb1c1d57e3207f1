// Finishing a test with one key, and times on the clock of whoever sits at the browser.

const OUTCOMES = { f: "failure", r: "runout" };
const UNSENT = "unsent count";

document.addEventListener("keydown", (event) => {
  const outcome = OUTCOMES[event.key?.toLowerCase()];
  if (!outcome || !event.target.matches("[data-count]") || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  if (!event.repeat) event.target.form.querySelector(`button[value=${outcome}]`).click();
});

// The page reloads when a fit ends, by which time the next count may be half typed.
let isSent = false;
document.addEventListener("submit", () => (isSent = true));
window.addEventListener("pagehide", () => {
  const input = document.activeElement;
  if (!isSent && input?.matches(".finish [data-count]")) {
    sessionStorage.setItem(UNSENT, JSON.stringify([input.id, input.value]));
  }
});
const [id, count] = JSON.parse(sessionStorage.getItem(UNSENT) ?? "[]");
sessionStorage.removeItem(UNSENT);
if (id && performance.getEntriesByType("navigation")[0]?.type === "reload") {
  const input = document.getElementById(id);
  if (input) Object.assign(input, { value: count }).focus();
}

function onTheClock(moment) {
  return new Date(moment - moment.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

function part(moment, type) {
  const parts = new Intl.DateTimeFormat("en-GB", { [type]: "short" }).formatToParts(moment);
  return parts.find((one) => one.type === type).value;
}

for (const time of document.querySelectorAll("time[data-local]")) {
  const moment = new Date(time.dateTime);
  const [day, hour] = time.children;
  const year = /\d{4}/.test(day.textContent) ? ` ${moment.getFullYear()}` : "";
  day.textContent = `${part(moment, "weekday")} ${moment.getDate()} ${part(moment, "month")}${year}`;
  hour.textContent = `${onTheClock(moment).slice(-5)} ${part(moment, "timeZoneName")}`;
}

for (const input of document.querySelectorAll("input[type=datetime-local]")) {
  const { moment } = input.dataset;
  const shown = moment && onTheClock(new Date(moment));
  if (shown) input.value = shown;
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  for (const label of input.labels) label.textContent = label.textContent.replace(/\(.*\)/, `(${zone})`);
  input.form.addEventListener("formdata", ({ formData }) => {
    // When the clocks go back an hour comes twice, so a time that was not touched goes back as it came.
    if (input.value) formData.set(input.name, input.value === shown ? moment : new Date(input.value).toISOString());
  });
}
