// What every page needs. Plotly is large, so it is fetched only where there is a chart.

for (const link of document.querySelectorAll(".top nav a")) {
  if (location.pathname.startsWith(link.pathname)) link.setAttribute("aria-current", "page");
}

document.addEventListener("click", (event) => {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(event.target)) menu.open = false;
  }
});

// A progress poll that fails, as when the server restarts, would otherwise never be sent again.
for (const failure of ["htmx:responseError", "htmx:sendError"]) {
  document.addEventListener(failure, (event) => {
    if (event.target.id !== "progress") return;
    event.target.querySelector("p").textContent = "The server is not answering. The job is saved. Trying again…";
    const url = event.target.getAttribute("hx-get");
    setTimeout(() => htmx.ajax("GET", url, { source: event.target, swap: "outerHTML" }), 3000);
  });
}

for (const input of document.querySelectorAll("input[data-max-bytes]")) {
  input.addEventListener("change", () => {
    const most = Number(input.dataset.maxBytes);
    input.setCustomValidity(input.files[0]?.size > most ? `The file is larger than ${most / 2 ** 20} MB.` : "");
    input.reportValidity();
  });
}

// A calculator does not ask for what it is to find.
for (const choice of document.querySelectorAll('.calculator [name="find"]')) {
  const hideTheAnswer = () => {
    for (const input of choice.form.querySelectorAll(".field input")) {
      input.closest(".field").hidden = input.name === choice.value;
    }
  };
  choice.addEventListener("change", hideTheAnswer);
  window.addEventListener("pageshow", hideTheAnswer); // Going back restores the choice without a change.
  hideTheAnswer();
}

// Once the mapping is edited, the preview no longer shows what would be imported.
document.querySelector("#mapping")?.addEventListener("input", () => {
  for (const button of document.querySelectorAll("[data-as-shown]")) button.disabled = true;
  for (const hint of document.querySelectorAll("[data-when-edited]")) hint.hidden = false;
});

if (document.querySelector("[data-chart]")) {
  const script = Object.assign(document.createElement("script"), { src: document.body.dataset.plotly });
  const loaded = new Promise((resolve) => script.addEventListener("load", resolve));
  document.head.append(script);
  const [{ drawAll }] = await Promise.all([import("./charts.js"), loaded]);
  drawAll();
}
