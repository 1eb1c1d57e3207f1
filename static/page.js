// What every page needs. Plotly is large, so it is fetched only where there is a chart.

for (const link of document.querySelectorAll(".top nav a")) {
  if (location.pathname.startsWith(link.pathname)) link.setAttribute("aria-current", "page");
}

document.addEventListener("click", (event) => {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(event.target)) menu.open = false;
  }
});

function pollLater(progress, sentence, milliseconds) {
  progress.querySelector("p").textContent = sentence;
  const url = progress.getAttribute("hx-get");
  setTimeout(() => htmx.ajax("GET", url, { source: progress, swap: "outerHTML" }), milliseconds);
}

// A progress poll that fails, as when the server restarts, would otherwise never be sent again.
for (const failure of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(failure, (event) => {
    if (event.target.id !== "progress") return;
    pollLater(event.target, "The server is not answering. The job is saved. Trying again…", 3000);
  });
}

function isInUse(field) {
  return field === document.activeElement || field.value !== (field.defaultValue ?? "");
}

// The end of a job reloads the page, which would lose a half-typed count, a chosen origin or chosen files.
document.addEventListener("htmx:beforeOnLoad", (event) => {
  if (event.target.id !== "progress" || !event.detail.xhr.getResponseHeader("HX-Refresh")) return;
  if (![...document.querySelectorAll(":is(.finish, .attach) :is(input, select, textarea)")].some(isInUse)) return;
  event.preventDefault();
  event.target.querySelector("form")?.remove(); // There is nothing left to cancel.
  pollLater(event.target, "The fit has ended. It shows once you have sent or cleared your entry.", 1000);
});

// Files past a limit are refused before they are sent.
document.addEventListener("change", ({ target: input }) => {
  if (!input.matches("input[data-max-bytes]")) return;
  const { maxBytes, maxFiles } = input.dataset;
  const files = [...input.files];
  let problem = "";
  if (files.length > maxFiles) {
    problem = `These are ${files.length} files. Attach ${maxFiles} at a time.`;
  } else if (files.reduce((sum, file) => sum + file.size, 0) > maxBytes) {
    problem = `${files.length > 1 ? "Together the files are" : "The file is"} larger than ${maxBytes / 2 ** 20} MB.`;
  }
  input.setCustomValidity(problem);
  input.reportValidity();
});

// A calculator does not ask for what it is to find.
for (const choice of document.querySelectorAll('.calculator [name="find"]')) {
  const hideTheAnswer = () => {
    for (const input of choice.form.querySelectorAll(".field input")) {
      const notFor = [input.name, ...(input.dataset.notFor ?? "").split(" ")];
      input.closest(".field").hidden = notFor.includes(choice.value);
    }
  };
  choice.addEventListener("change", hideTheAnswer);
  window.addEventListener("pageshow", hideTheAnswer); // Going back restores the choice without a change.
  hideTheAnswer();
}

// An answer fades once its question is changed, so that it is not read as the new one's.
for (const calculator of document.querySelectorAll(".calculator")) {
  calculator.addEventListener("input", () => calculator.classList.add("changed"));
  calculator.addEventListener("htmx:beforeRequest", () => calculator.classList.remove("changed"));
}

// An upload asks for a project's name only when it makes a project.
for (const name of document.querySelectorAll('[name="project_name"]')) {
  const { project, target_series: series } = name.form.elements;
  const askIfNew = () => {
    name.required = !project.value && !series.value;
    name.disabled = name.closest(".field").hidden = !name.required;
    name.closest(".field").classList.toggle("required", name.required);
  };
  name.form.addEventListener("change", askIfNew);
  window.addEventListener("pageshow", askIfNew);
  askIfNew();
}

// Once the mapping is edited, the preview no longer shows what would be imported.
document.querySelector("#mapping")?.addEventListener("input", (event) => {
  if (event.target.closest("[data-stored-as-typed]")) return;
  for (const button of document.querySelectorAll("[data-as-shown]")) button.disabled = true;
  for (const hint of document.querySelectorAll("[data-when-edited]")) hint.hidden = false;
});

// A tab or a board is fetched without the page around it, and its address is then the page's.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  const source = detail.requestConfig?.elt;
  if (!detail.shouldSwap || !source?.matches("[data-keep-address]")) return;
  history.replaceState(null, "", source.href ?? detail.xhr.responseURL);
});

document.addEventListener("change", ({ target }) => {
  if (!target.matches("#ticked [data-tick-all]")) return;
  for (const tick of target.form.querySelectorAll("[name=series]")) tick.checked = target.checked;
});

// With none ticked, all of the page's series are compared.
document.addEventListener("submit", ({ target }) => {
  if (target.id !== "ticked" || target.querySelector("[name=series]:checked")) return;
  for (const tick of target.querySelectorAll("[name=series]")) tick.checked = true;
});

let plotting;

function loadPlotly() {
  const script = Object.assign(document.createElement("script"), { src: document.body.dataset.plotly });
  document.head.append(script);
  return Promise.all([import("./charts.js"), new Promise((resolve) => script.addEventListener("load", resolve))]);
}

async function drawCharts() {
  if (!document.querySelector("[data-chart]:not([data-begun])")) return;
  const [{ drawAll }] = await (plotting ??= loadPlotly());
  drawAll();
}

document.addEventListener("htmx:afterSettle", drawCharts);
drawCharts();
