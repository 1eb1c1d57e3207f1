// Draws the server's chart descriptions with Plotly, in the page's colours.

const MARKERS = ["circle", "square", "triangle-up", "diamond", "triangle-down", "pentagon", "star", "hexagram"];
const ARROWS = { right: ["→", "middle right"], up: ["↑", "top center"] };

const variable = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
const colour = (value) => variable(typeof value === "number" ? `series-${value % 8}` : value);

// Plotly reads some HTML and %{...} in its strings. Names are users' text, and must show as typed.
const text = (value) => String(value).replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`);

// Run-outs often coincide, so one arrow stands for them all and gives their number.
// Where series share a place, their numbers would overprint, so it has arrows only.
function arrowTexts(layer, chart, arrow) {
  const placesOf = (one) => one.x.map((x, index) => `${x} ${one.y[index]}`);
  const others = chart.layers.filter((one) => one !== layer && one.arrow === layer.arrow);
  const shared = new Set(others.flatMap(placesOf));
  const places = placesOf(layer);
  const counts = new Map();
  for (const spot of places) counts.set(spot, (counts.get(spot) ?? 0) + 1);
  return places.map((spot) => {
    const count = counts.get(spot);
    counts.delete(spot);
    return count > 1 && !shared.has(spot) ? `${arrow}${count}` : count ? arrow : "";
  });
}

const hoverPosition = (chart) =>
  `${text(chart.x.title)}: %{x:.4~g}<br>${text(chart.y.title)}: %{y:.4~g}<extra></extra>`;

function points(layer, chart) {
  const shade = colour(layer.colour);
  const symbol = MARKERS[layer.marker % MARKERS.length] + (layer.arrow ? "-open" : "");
  const outline = layer.arrow ? { width: 1.6 } : { width: 0.7, color: variable("card") };
  const [arrow, textposition] = ARROWS[layer.arrow] ?? [];
  return {
    mode: arrow ? "markers+text" : "markers",
    marker: { color: shade, symbol, size: layer.marker > 1 ? 10.5 : 8, line: outline },
    ...(arrow && { text: arrowTexts(layer, chart, arrow), textposition, textfont: { color: shade, size: 14 } }),
    customdata: layer.labels?.map(text),
    hovertemplate: `<b>${layer.labels ? "%{customdata}" : text(layer.name)}</b><br>${hoverPosition(chart)}`,
  };
}

function line(layer, chart) {
  return {
    mode: "lines",
    line: { color: colour(layer.colour), dash: layer.dash, width: layer.width },
    hovertemplate: `<b>${text(layer.name)}</b><br>${hoverPosition(chart)}`,
  };
}

function band(layer) {
  return { mode: "none", fill: "toself", fillcolor: `${colour(layer.colour)}2b`, hoverinfo: "skip" };
}

function bars(layer, chart) {
  return {
    type: "bar",
    x: layer.x.map(text),
    marker: { color: colour(layer.colour) },
    text: layer.labels,
    textposition: "outside",
    hovertemplate: `<b>${text(layer.name)}</b><br>${text(chart.y.title)}: %{y:.3~g}<extra></extra>`,
  };
}

function contour(layer, chart) {
  if (!layer.colour_scale) return { visible: false };
  const { levels, step, labels } = layer.colour_scale;
  return {
    type: "contour",
    z: layer.exponents,
    zmin: levels[0],
    zmax: levels.at(-1),
    customdata: layer.exponents.map((row) => row.map((exponent) => exponent && 10 ** exponent)),
    contours: { start: levels[0], end: levels.at(-1) + step / 100, size: step },
    colorscale: "Viridis",
    opacity: 0.85,
    colorbar: {
      title: { text: "Cycles", side: "right" },
      tickvals: levels,
      ticktext: labels,
      thickness: 12,
      outlinewidth: 0,
    },
    hovertemplate: `<b>${text(layer.name)}: %{customdata:.3~g}</b><br>${hoverPosition(chart)}`,
  };
}

const LAYER_KINDS = new Map(Object.entries({ points, line, band, bars, contour }));

function trace(layer, chart) {
  if (!LAYER_KINDS.has(layer.kind)) throw new Error(`It has a layer of the unknown kind “${layer.kind}”.`);
  return {
    type: "scatter",
    x: layer.x,
    y: layer.y,
    name: text(layer.name),
    legendgroup: layer.name,
    showlegend: layer.legend,
    ...LAYER_KINDS.get(layer.kind)(layer, chart),
  };
}

// The server chooses the ticks, in analyses/results/ticks.py, so that a PDF has the same ones.
function tickSettings({ ticks, scale }) {
  if (ticks?.kind === "even") return { dtick: ticks.step };
  // The other kinds are for a log axis, which the reader may have switched to linear.
  if (!ticks || scale !== "log") return {};
  if (ticks.kind === "listed") return { tickvals: ticks.values, ticktext: ticks.labels };
  const minor = { dtick: "D1", showgrid: ticks.minor, gridcolor: `${variable("grid")}99` };
  return { tick0: 0, dtick: ticks.every, minexponent: 0, minor };
}

function axis(description) {
  const { scale, range } = description;
  return {
    title: { text: text(description.title), standoff: 8 },
    type: scale,
    gridcolor: variable("line"),
    linecolor: variable("edge"),
    showline: true,
    mirror: true,
    zeroline: false,
    ticks: "outside",
    automargin: true,
    exponentformat: "power",
    ...(range && { range: scale === "log" ? range.map(Math.log10) : [...range] }),
    ...tickSettings(description),
  };
}

function layout(chart) {
  const made = {
    xaxis: axis(chart.x),
    yaxis: axis(chart.y),
    margin: { l: 56, r: 16, t: 8, b: 44 },
    paper_bgcolor: variable("card"),
    plot_bgcolor: variable("card"),
    font: { color: variable("ink"), family: getComputedStyle(document.body).fontFamily, size: 12 },
    legend: { orientation: "h", x: 0, y: 1.03, yanchor: "bottom", traceorder: "normal" },
    hovermode: "closest",
  };
  if (chart.square) {
    made.xaxis.constrain = "domain";
    Object.assign(made.yaxis, { scaleanchor: "x", constrain: "domain" });
    Object.assign(made.legend, { x: 0.5, xanchor: "center" });
  }
  return made;
}

function addButton(figure, label, action) {
  const button = document.createElement("button");
  Object.assign(button, { type: "button", className: "small", textContent: label });
  button.addEventListener("click", () => action(button));
  figure.querySelector(".tools").append(button);
}

async function draw(figure) {
  const chart = JSON.parse(figure.querySelector("script").textContent);
  const plot = figure.querySelector(".plot");
  const traces = () => chart.layers.map((layer) => trace(layer, chart));
  const render = () => Plotly.react(plot, traces(), layout(chart), { displayModeBar: false, responsive: true });
  if (chart.y.switchable) {
    addButton(figure, "Linear load", (button) => {
      chart.y.scale = chart.y.scale === "log" ? "linear" : "log";
      button.textContent = chart.y.scale === "log" ? "Linear load" : "Log load";
      render();
    });
  }
  for (const format of ["svg", "png"]) {
    addButton(figure, format.toUpperCase(), () => {
      // A picture leaves the page, so it takes its title along, and with it any "simulated".
      const titled = { ...plot.layout, title: { text: text(chart.title), y: 0.98 }, margin: { t: 90, r: 24 } };
      const size = { width: chart.square ? 700 : 960, height: 680, scale: format === "png" ? 2 : 1 };
      Plotly.downloadImage({ data: traces(), layout: titled }, { format, filename: chart.key, ...size });
    });
  }
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", render);
  await render();
  new ResizeObserver(() => Plotly.Plots.resize(plot)).observe(plot);
  figure.dataset.drawn = "";
}

// A chart with a layer missing could mislead, so none of it is drawn.
function showFailure(figure, error) {
  const message = `This chart cannot be drawn. ${error.message}`;
  const notice = Object.assign(document.createElement("p"), { className: "notice error", textContent: message });
  figure.querySelector(".tools").replaceChildren();
  figure.querySelector(".plot").replaceWith(notice);
}

export async function drawAll() {
  for (const figure of document.querySelectorAll("[data-chart]")) {
    await draw(figure).catch((error) => showFailure(figure, error));
    await new Promise((resolve) => setTimeout(resolve)); // Lets the first chart show before the rest are drawn.
  }
}
