// What every PDF shares. Strings from the data are shown as they are; only an equation is evaluated.
#let (ink, soft, rule) = (rgb("1b2530"), rgb("55626f"), rgb("d0d6dc"))
#let (accent, tint, alert) = (rgb("0b4f7c"), rgb("eef4f9"), rgb("9a3412"))
#let note(body) = text(size: 7.5pt, fill: soft, body)
#let blank(width) = box(width: width, height: 1.5em, stroke: (bottom: 0.5pt + soft))

// A long name without spaces may break anywhere, rather than run over its neighbour.
#let wrapped(value, longest: 24) = {
  let unbroken = "[^\\s\\p{Han}\\p{Hiragana}\\p{Katakana}]{" + str(longest) + ",}"
  show regex(unbroken): word => word.text.clusters().map(box).join()
  // A tab would be dropped, and two words would become one.
  if type(value) == str { value.replace("\t", " ") } else { value }
}

#let styled(body) = {
  set text(font: "DejaVu Sans", size: 8.5pt, lang: "en", ligatures: false, fill: ink)
  set par(leading: 0.6em, spacing: 0.95em)
  set page(paper: "a4", margin: (x: 19mm, top: 20mm, bottom: 21mm))
  set heading(numbering: "1.1")
  show heading: set text(10.5pt, accent)
  show heading: set block(above: 1.7em, below: 0.9em)
  show regex("R[0-9.]+/C[0-9.]*[0-9]"): box
  show math.equation: set text(12pt)
  body
}

#let page-count = context [Page #counter(page).display() of #counter(page).final().first()]

#let label(title, before: none, after: none) = block(
  sticky: true, above: 1.3em, below: 0.7em, strong(before + wrapped(title, longest: 50)) + after,
)

#let facts(pairs, first: 56mm, longest: 65) = grid(
  columns: (first, 1fr), column-gutter: 3mm, row-gutter: 0.65em,
  ..pairs.map(((title, value)) => (text(soft, title), wrapped(value, longest: longest))).flatten(),
)

// What is kept on one page must be sure to fit on one.
#let is-long(rows) = rows.len() > 20 or rows.flatten().map(str.len).sum(default: 0) > 1500

#let notice(body) = block(width: 100%, inset: 6pt, stroke: 0.8pt + alert, text(alert, strong(body)))

// A table may stand a page away from its heading, and must not be taken for another result's.
#let of-subject(name) = if name != none { text(soft, " · " + name) }

// With `once`, a long note that an earlier table or figure has is only referred to.
#let noted(words, noun, number, once) = {
  let (whole, seen) = (note(wrapped(words, longest: 50)), state("notes of " + noun, (:)))
  if not once or words.len() < 150 { return whole }
  context if words in seen.get() { note[The note to #noun #seen.get().at(words) applies.] } else { whole }
  context {
    let own = number.get().first()
    seen.update(known => ((words): own) + known)
  }
}

#let table-number = counter("table")

// `data.remarks`, if there are any, has a line to stand below each row.
#let texts-of(data) = if "remarks" in data { data.rows.zip(data.remarks) } else { data.rows }
#let row-cells(data, place) = {
  let own = data.rows.at(place).zip(data.columns).map(((cell, column)) => {
    if column.kind == "date" { box(cell) } else if cell.len() < 24 { cell } else { wrapped(cell) }
  })
  let remark = if "remarks" in data { data.remarks.at(place) } else { "" }
  if remark == "" { return own }
  // In the remark's colour, as a page may end between the two.
  own.map(cell => table.cell(stroke: (bottom: none), text(alert, cell)))
  let whole-width = table.cell.with(colspan: own.len(), stroke: (top: none), inset: (top: 1pt))
  (whole-width(text(alert)[▲ #wrapped(remark)]),)
}

// On pages after the `start`, the table says that it goes on.
#let drawn-table(data, size, padding, start: none) = {
  let (last, length) = (data.columns.len() - 1, data.rows.len())
  let heading(column) = [#strong(wrapped(column.title))#if column.unit != "" [\ #text(soft, column.unit)]]
  let continued = context if start != none and here().page() > start {
    place(bottom + left, dy: -3pt, note[Table #table-number.display(), continued])
  }
  // The last rows stay together, so that none stands alone on a page.
  let held = if length > 6 and not is-long(texts-of(data).slice(-3)) { 3 } else { 0 }
  let rows(..ends) = range(..ends).map(row-cells.with(data)).flatten()
  text(size, table(
    columns: last + 1,
    align: (x, y) => (if data.columns.at(x).kind in ("text", "date") { left } else { right })
      + (if y <= 1 { bottom } else { top }),
    inset: (x, _) => (
      left: if x == 0 { 0pt } else { padding }, right: if x == last { 0pt } else { padding }, y: 2.8pt,
    ),
    stroke: (_, y) => (bottom: if y == 1 { 0.7pt + soft } else { 0.3pt + rule }),
    table.header(
      table.cell(colspan: last + 1, inset: 0pt, stroke: none, continued), ..data.columns.map(heading),
    ),
    ..rows(length - held),
    ..if held > 0 { (table.footer(repeat: false, ..rows(length - held, length)),) },
  ))
}

#let data-table(data, once: false, of: none) = block(breakable: is-long(texts-of(data)), above: 1.5em, {
  table-number.step()
  label(data.title, before: [Table #context table-number.display(). ], after: of-subject(of))
  // A note that says rows were cut must be read before them.
  if data.note != "" {
    block(sticky: data.rows != (), below: 0.7em, noted(data.note, "Table", table-number, once))
  }
  // A narrow table is spread over the page, and a wide one is set smaller.
  if data.rows != () {
    layout(space => {
      let needed = measure(drawn-table((columns: data.columns, rows: data.rows), 7.5pt, 0pt)).width
      let spare = (space.width - needed) / calc.max(2 * (data.columns.len() - 1), 1)
      let sizes = if spare > 3.5pt { (7.5pt, calc.min(spare - 0.01pt, 60pt)) } else { (7pt, 3pt) }
      drawn-table(data, ..sizes, start: here().page())
    })
  }
})

#let figure-number = counter("figure")
#let chart(data, once: false, of: none) = block(breakable: false, above: 1.5em, {
  figure-number.step()
  label(data.title, before: [Figure #context figure-number.display(). ], after: of-subject(of))
  layout(space => {
    let picture = image.with(data.file, alt: data.title)
    picture(width: calc.min(measure(picture()).width, space.width))
  })
  if data.caption != "" { block(above: 0.6em, noted(data.caption, "Figure", figure-number, once)) }
})

// As large as the frame allows, in its own proportions.
#let fitted(file, width, height, alt: none) = context {
  let own = measure(image(file, width: 100pt))
  image(file, width: calc.min(width, height * (own.width / own.height)), alt: alt)
}

// Without a name or an address, `blanks` leaves lines to fill in.
#let letterhead(lab, blanks: false) = {
  let sender = {
    if lab.name != "" { block(below: 0.7em, text(11pt, strong(wrapped(lab.name)))) }
    else if blanks { block[#note[Laboratory] #blank(70mm)] }
    if lab.address != "" { note(wrapped(lab.address)) } else if blanks [#note[Address] #blank(73mm)]
  }
  if lab.logo == none { sender } else {
    grid(
      columns: (1fr, auto), column-gutter: 8mm, align: horizon,
      sender, fitted(lab.logo, 60mm, 18mm, alt: "Logo"),
    )
  }
  block(above: 0.9em, line(length: 100%, stroke: 1pt + accent))
}

// The `main` figures stand out, so that none of the others is taken for the one to size a part from.
#let key-figures(figures, main) = grid(
  columns: (1fr,) * 4, column-gutter: 4mm, row-gutter: 0.55em,
  ..for part in (
    one => grid.cell(align: bottom, text(7.5pt, wrapped(one.title, longest: 20))),
    one => grid.cell(align: bottom, {
      let value = wrapped(one.text, longest: 16)
      if one in main { text(12pt, accent, strong(value)) } else { text(10.5pt, value) }
      [ #one.unit]
    }),
    one => text(7pt, soft, par(leading: 0.45em, wrapped(one.detail))),
  ) { figures.map(part) + ([],) * (4 - figures.len()) },
)

#let references(list) = if list != () {
  label("References")
  for reference in list { par(reference) }
}

#let method-of(method) = [
  #label(method.title)
  #block(sticky: true, method.summary)

  #if method.recommended != "" [The recommended model is: #strong(method.recommended).]
  #if method.equation != "" { math.equation(block: true, eval(method.equation, mode: "math").body) }

  #wrapped(method.note, longest: 50)

  #block(breakable: is-long(method.settings), facts(method.settings))
  #references(method.references)
]
