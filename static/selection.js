// Says what the buttons above a search's rows will take.

const form = document.querySelector("#selection");
const ticks = [...form.querySelectorAll("[name=tick]")];
const all = form.querySelector("[data-tick-all]");
const status = form.querySelector("[data-selected]");
const unticked = status?.textContent;

function update(event) {
  if (event?.target === all) for (const tick of ticks) tick.checked = all.checked;
  const ticked = ticks.filter((tick) => tick.checked).length;
  all.checked = ticked === ticks.length;
  all.indeterminate = ticked > 0 && !all.checked;
  status.textContent = ticked ? `${ticked} ticked` : unticked;
}

if (ticks.length) {
  form.addEventListener("change", update);
  addEventListener("pageshow", () => update());
  update();
}
