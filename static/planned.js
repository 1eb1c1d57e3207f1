// Finishing a test with one key, and times on the clock of whoever sits at the browser.

const OUTCOMES = { f: "failure", r: "runout" };

document.addEventListener("keydown", (event) => {
  const outcome = OUTCOMES[event.key?.toLowerCase()];
  if (!outcome || !event.target.matches("[data-count]") || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  if (!event.repeat) event.target.form.querySelector(`button[value=${outcome}]`).click();
});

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
