// Turns the server's description of a chart into Plotly's traces and layout.

const MARKERS = ["circle", "square", "triangle-up", "diamond", "triangle-down", "pentagon", "star", "hexagram"];
const MOST_ENTRIES_ABOVE = 11;
// The sign, its place beside the marker, and the place of a count.
const ARROWS = { right: ["\u2009→", "middle right", "top center"], up: ["↑", "top center", "top right"] };
// The sign of each failure origin, and its size. It is drawn in ink, around or through a point's own marker.
const ORIGIN_SIGNS = {
  surface: ["line-ne-open", 13],
  inclusion: ["circle-open-dot", 16],
  pore: ["cross-thin-open", 13],
  grip: ["x-thin-open", 13],
  other: ["y-down-open", 14],
};

let theme; // The style whose variables give the colours.
const variable = (name) => theme.getPropertyValue(`--${name}`).trim();
const colour = (value) => variable(typeof value === "number" ? `series-${value % 8}` : value);

// Plotly reads some HTML and %{...} in its strings. Names are users' text, and must show as typed.
export const text = (value) => String(value).replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`);

// Abramowitz and Stegun's formula 26.2.23, whose error is far less than a pixel.
function normalQuantile(share) {
  const t = Math.sqrt(-2 * Math.log(Math.min(share, 1 - share)));
  const z = t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
  return share < 0.5 ? -z : z;
}

// Plotly has no probability scales, so per cents are drawn as these distances on a linear axis.
const PAPERS = { weibull: (share) => Math.log(-Math.log1p(-share)), normal: normalQuantile };
const placed = (values, { scale }) =>
  PAPERS[scale] ? values.map((perCent) => perCent && PAPERS[scale](perCent / 100)) : values;

// Of run-outs that crowd together, the furthest has the arrow and their number.
function arrows(layer, place, chart) {
  if (!ARROWS[layer.arrow]) return [];
  const [arrow, arrowPosition, countPosition] = ARROWS[layer.arrow];
  const pointing = layer.x.map(() => arrow);
  const counts = layer.x.map(() => "");
  const colours = layer.x.map(() => colour(layer.colour));
  for (const crowd of chart.crowds) {
    const [[firstLayer, first], ...others] = crowd;
    for (const [itsLayer, index] of others) if (itsLayer === place) pointing[index] = "";
    if (firstLayer !== place) continue;
    counts[first] = `${crowd.length}<br>\u2009`; // The empty line lifts it clear of the marker.
    if (others.some(([itsLayer]) => itsLayer !== place)) colours[first] = colour("ink");
  }
  const look = { mode: "text", showlegend: false, hoverinfo: "skip" };
  const shared = { ...look, x: layer.x, y: placed(layer.y, chart.y), legendgroup: layer.name };
  return [
    { ...shared, text: pointing, textposition: arrowPosition, textfont: { color: colours, size: 14 } },
    { ...shared, text: counts, textposition: countPosition, textfont: { color: colours, size: 12 } },
  ];
}

// On probability paper, the height of a run-out or of an excluded run means nothing.
function hoverPosition(chart, layer) {
  const isPaper = chart.y.scale in PAPERS;
  const height = `<br>${text(chart.y.title)}: ${isPaper ? "%{hovertext}" : "%{y:.4~g}"}`;
  const isUnranked = isPaper && (layer.arrow || layer.colour === "muted");
  return `${text(chart.x.title)}: %{x:.4~g}${isUnranked ? "" : height}<extra></extra>`;
}

function originSign(origin, shade = "ink") {
  const [symbol, size] = ORIGIN_SIGNS[origin];
  return { mode: "markers", hoverinfo: "skip", marker: { symbol, size, color: colour(shade), line: { width: 1 } } };
}

function originSigns(layer, chart) {
  return [...new Set(layer.origins)].filter(Boolean).map((origin) => {
    const own = (values) => values.filter((_, index) => layer.origins[index] === origin);
    const look = originSign(origin, layer.colour === "muted" ? "muted" : "ink");
    return { ...look, x: own(layer.x), y: own(placed(layer.y, chart.y)), legendgroup: layer.name, showlegend: false };
  });
}

function hoverOrigin(layer, index) {
  const told = { Origin: layer.origins?.[index], Location: layer.locations?.[index] };
  return Object.entries(told).map(([title, words]) => (words ? `${title}: ${text(words)}<br>` : "")).join("");
}

function points(layer, chart) {
  if (layer.key_to) return originSign(layer.key_to);
  const shade = colour(layer.colour);
  const symbol = MARKERS[layer.marker % MARKERS.length] + (layer.arrow ? "-open" : "");
  const name = layer.labels ? "%{customdata}" : text(layer.name);
  const hover = (origin) => `<b>${name}</b><br>${origin}${hoverPosition(chart, layer)}`;
  const outline = layer.arrow ? { width: 1.6 } : { width: 0.7, color: variable("card") };
  return {
    mode: "markers",
    marker: { color: shade, symbol, size: layer.marker > 1 ? 10.5 : 8, line: outline },
    customdata: layer.labels?.map(text),
    hovertemplate: layer.origins?.map((_, index) => hover(hoverOrigin(layer, index))) ?? hover(""),
  };
}

function line(layer, chart) {
  return {
    mode: "lines",
    line: { color: colour(layer.colour), dash: layer.dash, width: layer.width },
    hovertemplate: `<b>${text(layer.name)}</b> ${text(layer.stands_for ?? "")}<br>${hoverPosition(chart, layer)}`,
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
    hovertemplate: `<b>${text(layer.name)}: %{customdata:.3~g}</b><br>${hoverPosition(chart, layer)}`,
  };
}

const LAYER_KINDS = new Map(Object.entries({ points, line, band, bars, contour }));

function trace(layer, chart) {
  if (!LAYER_KINDS.has(layer.kind)) throw new Error(`It has a layer of the unknown kind “${layer.kind}”.`);
  return {
    type: "scatter",
    x: layer.x,
    y: placed(layer.y, chart.y),
    ...(chart.y.scale in PAPERS && { hovertext: layer.y.map((perCent) => perCent?.toPrecision(3)) }),
    name: text(layer.name),
    legendgroup: layer.name,
    showlegend: layer.legend,
    ...LAYER_KINDS.get(layer.kind)(layer, chart),
  };
}

// The server chooses the ticks, in analyses/results/ticks.py, so that a PDF has the same ones.
function tickSettings({ ticks, scale }) {
  if (ticks?.kind === "even") return { dtick: ticks.step };
  if (scale in PAPERS) return { tickvals: placed(ticks.values, { scale }), ticktext: ticks.labels };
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
    type: scale in PAPERS ? "linear" : scale,
    gridcolor: variable("line"),
    linecolor: variable("edge"),
    showline: true,
    mirror: true,
    zeroline: false,
    ticks: "outside",
    automargin: true,
    exponentformat: "power",
    ...(range && { range: scale === "log" ? range.map(Math.log10) : [...placed(range, description)] }),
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
    // Tied to the plot area, it would slide into it when a resize changes its number of lines.
    legend: { orientation: "h", x: 0, y: 1, yref: "container", yanchor: "top", traceorder: "normal" },
    hovermode: "closest",
  };
  if (new Set(chart.layers.filter((layer) => layer.legend).map((layer) => layer.name)).size > MOST_ENTRIES_ABOVE) {
    made.legend = { x: 1.01, y: 1, traceorder: "normal", tracegroupgap: 0 };
  }
  if (chart.square) {
    made.xaxis.constrain = "domain";
    Object.assign(made.yaxis, { scaleanchor: "x", constrain: "domain" });
    if (made.legend.orientation) Object.assign(made.legend, { x: 0.5, xanchor: "center" });
  }
  return made;
}

// Trace number n is the chart's layer number n. The arrows and the signs of origins follow.
export const figureOf = (chart, themed = document.documentElement) => {
  theme = getComputedStyle(themed);
  const data = chart.layers.map((layer) => trace(layer, chart));
  const pointing = chart.layers.flatMap((layer, place) => arrows(layer, place, chart));
  const signs = chart.layers.flatMap((layer) => originSigns(layer, chart));
  return { data: [...data, ...pointing, ...signs], layout: layout(chart) };
};
