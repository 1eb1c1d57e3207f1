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
    const url = event.target.getAttribute("hx-get");
    setTimeout(() => htmx.ajax("GET", url, { source: event.target, swap: "outerHTML" }), 3000);
  });
}

if (document.querySelector("[data-chart]")) {
  const script = Object.assign(document.createElement("script"), { src: document.body.dataset.plotly });
  const loaded = new Promise((resolve) => script.addEventListener("load", resolve));
  document.head.append(script);
  const [{ drawAll }] = await Promise.all([import("./charts.js"), loaded]);
  drawAll();
}
