// The layout of a report for a customer.
#import "style.typ": *
#let report = json("report.json")
#let approval = json("approval.json")
#let (text-width, text-height) = (172mm, 256mm)

#let issued = (if approval == none { report.date } else { approval.date }).split("-").map(int)
#set document(
  title: (if approval == none { "Draft: " } else { "" }) + report.title,
  author: (report.author, report.lab.name).filter(name => name != ""),
  description: "Report " + report.name,
  date: datetime(year: issued.at(0), month: issued.at(1), day: issued.at(2)),
)
#show: styled
#set heading(numbering: none)
#show heading.where(level: 2): set text(9.5pt)
#set page(
  header: text(7.5pt, alert, weight: "bold", grid(
    columns: (auto, 1fr), column-gutter: 6mm, align: (left + bottom, right + bottom),
    if approval == none [DRAFT: not approved], report.marks.join(" · "),
  )),
  footer: note[Report #report.name #h(1fr) #page-count],
  foreground: if approval == none { rotate(-50deg, text(120pt, alert.transparentize(92%), strong[DRAFT])) },
)

#let flags(answer) = if answer.flags != () {
  text(7.5pt, alert, strong[▲~#answer.flags.map(flag => flag.replace(" ", "\u{a0}")).join(" · ")])
}
#let warnings(texts) = if texts != () {
  set text(8pt)
  set par(leading: 0.5em)
  block(above: 0.7em, list(marker: text(alert)[▲], spacing: 0.6em, ..texts.map(wrapped.with(longest: 50))))
}
#let named(answer) = [#answer.number.#h(0.5em)#wrapped(answer.name, longest: 36)]

// A result's figures, with all that limits them.
#let card(answer, with-name: true, sticky: false) = block(above: 1.3em, sticky: sticky, {
  block(width: 100%, inset: 6pt, fill: tint, breakable: false, sticky: answer.warnings != (), {
    set block(spacing: 0.75em)
    let tested = note(wrapped(answer.tested))
    grid(
      columns: (1fr, auto), column-gutter: 4mm, align: (left, right),
      if with-name { strong(named(answer)) } else { tested },
      if answer.flags.len() <= 2 { flags(answer) },
    )
    if answer.flags.len() > 2 { block(flags(answer)) }
    if with-name and answer.tested != "" { block(above: 0.6em, below: 0.9em, tested) }
    if answer.figures != () { key-figures(answer.figures, answer.main_figures) }
    let size = if answer.figures == () { 8.5pt } else { 7.5pt }
    if answer.headline != "" { block(text(size, wrapped(answer.headline))) }
  })
  warnings(answer.warnings)
})

#let shared-warnings = if report.shared_warnings != () {
  block(sticky: true, above: 1em, below: 0pt, text(7.5pt, strong[For all of these results]))
  warnings(report.shared_warnings)
}
#let remarks = for remark in report.remarks { block(above: 0.8em, note(remark)) }
#let cards = { shared-warnings; report.answers.map(card).join(); remarks }

// For more results than page one has room for. Their cards then open their own sections.
#let overview = {
  // These come first, since the list may run on to page two.
  shared-warnings
  remarks
  set text(7.5pt)
  set par(leading: 0.5em)
  let row(answer) = (
    [#strong(named(answer))#if answer.method != "" [\ #text(7pt, soft, answer.method)]],
    {
      let lines = answer.main_figures.map(one => {
        [#wrapped(one.title): #box(text(accent, strong[#one.text #one.unit]))]
        if one.detail != "" [\ #text(7pt, soft, wrapped(one.detail))]
      })
      (lines + if answer.headline != "" { (wrapped(answer.headline),) } else { () }).join(linebreak())
    },
    [#flags(answer)#if answer.warnings != () {
      context text(7pt, soft)[ page~#locate(std.label("result-" + str(answer.number))).page()]
    }],
  ).map(table.cell.with(breakable: false))
  table(
    columns: (48mm, 1fr, 38mm), inset: (x, _) => (left: if x == 0 { 0pt } else { 5pt }, right: 0pt, y: 3pt),
    stroke: (_, y) => (bottom: if y == 0 { 0.7pt + soft } else { 0.3pt + rule }),
    table.header(note[Result], note[Main figure], note[Read before use]),
    ..report.answers.map(row).flatten(),
  )
}

#let opening(approval) = {
  letterhead(report.lab)
  block(above: 1.1em, below: 0.9em, text(9.5pt, accent)[Fatigue test report #strong(report.name)])
  block(below: 1.3em, text(14pt, strong(wrapped(report.title, longest: 36))))
  let known(pairs) = pairs.filter(((_, value)) => value != "")
  let order = known((("Customer", report.customer), ("Order number", report.order_number)))
  let signed = (
    ("Author", report.author + ", " + report.date),
    ("Approved by", if approval == none { text(alert, strong[Not approved: this is a draft]) }
      else { approval.by + ", " + approval.date }),
  )
  let listed = facts.with(first: 23mm, longest: 28)
  if order == () { listed(signed) } else {
    grid(columns: (1fr, 1fr), column-gutter: 4mm, listed(order), listed(signed))
  }
  if report.scope != () { block(above: 0.65em, listed(report.scope)) }
  report.notices.map(notice).join()
}

#let conclusion = if report.conclusion != () {
  heading[Conclusion]
  for paragraph in report.conclusion { par(wrapped(paragraph, longest: 50)) }
}

#let is-single = report.answers.len() == 1
#let charts-and-tables(answer, part) = {
  let letters = answer.name.clusters()
  let name = if letters.len() > 45 { letters.slice(0, 40).join() + "…" } else { answer.name }
  let of = if not is-single { "result " + str(answer.number) + ", " + name }
  part.charts.map(chart.with(once: true, of: of)).join()
  if part.charts_left_out != () {
    note[Cut: the laboratory has these further charts: #part.charts_left_out.join("; ").]
  }
  part.tables.map(data-table.with(once: true, of: of)).join()
}
#let has-any(part) = part.charts != () or part.tables != ()

#let line-of-conditions((name, known, missing)) = {
  let parts = known.map(((title, value)) => [#text(soft, title + ":")~#wrapped(value)])
  if missing != () { parts.push([#text(soft)[Not recorded:] #missing.join(", ")]) }
  (strong(wrapped(name, longest: 20)), parts.join([ · ])).map(grid.cell.with(breakable: false))
}

#let photograph(number, data) = block(breakable: false, {
  fitted(data.file, 83mm, 66mm, alt: data.caption)
  block(above: 0.7em, text(7.5pt)[
    #strong[Photograph #(number + 1).]
    #if data.subject != "" [#wrapped(data.subject).] #wrapped(data.caption)
  ])
})

#context {
  let height(body) = measure(block(width: text-width, body)).height
  // Measured as a draft, so that approval does not change its form. The conclusion must start here too.
  let room = text-height - height(opening(none)) - calc.min(height(conclusion), 30mm) - 20mm
  let has-cards = is-single or height(cards) <= room
  let results = { heading[Key results]; if has-cards { cards } else { overview } }
  let is-long = not has-cards and height(overview) > room and height(conclusion) < 70mm

  opening(approval)
  if is-long { conclusion; results } else { results; conclusion }

  let details = report.details
  let leading = report.overlays
  if details.len() == 1 and details.first().body.charts != () {
    leading.push(details.at(0).body.charts.remove(0))
  }
  let conditions = if report.conditions != none {
    heading[Material and test conditions]
    grid(
      columns: (42mm, 1fr), column-gutter: 3mm, row-gutter: 1em,
      ..(report.conditions.series + report.conditions.materials).map(line-of-conditions).flatten(),
    )
  }
  // Where page one has no room for a chart, the conditions fill it.
  let used = height(opening(none) + results + conclusion)
  let space-left = text-height * (1 - calc.fract((used + 8mm) / text-height))
  let charts = leading.map(chart.with(once: true)).join()
  let has-room = leading != () and height(chart(leading.first())) <= space-left
  if has-room { charts; conditions } else { conditions; charts }
  // Measured: asking for the page would never settle, since the break changes the answer.
  if used + height(charts + conditions) <= text-height { pagebreak(weak: true) }

  let shown = report.answers.zip(details).filter(((_, own)) => has-any(own.body) or not has-cards)
  if shown != () { heading[Results in detail] }
  for (answer, own) in shown {
    if not is-single [#heading(level: 2, named(answer))#std.label("result-" + str(answer.number))]
    if not has-cards {
      card(answer, with-name: false, sticky: own.body.charts != () and height(card(answer)) < 90mm)
    } else if answer.flags != () and not is-single {
      block(sticky: true)[#flags(answer) #note[See the key results.]]
    }
    charts-and-tables(answer, own.body)
  }
}

#if report.photographs != () {
  heading[Photographs]
  grid(
    columns: (1fr, 1fr), column-gutter: 6mm, row-gutter: 6mm,
    ..report.photographs.enumerate().map(pair => grid.cell(breakable: false, photograph(..pair))),
  )
}

#if report.runs != () { heading(report.runs_title); report.runs.map(data-table).join() }

#let results = report.answers.zip(report.details)
#let explained = results.filter(((_, own)) => own.method != none or has-any(own.appendix))
#if explained != () {
  heading[Appendix: method and checks]
  let methods = explained.map(((_, own)) => own.method)
  for (place, (answer, own)) in explained.enumerate() {
    if not is-single { heading(level: 2, named(answer)) }
    if own.method != none {
      // What an earlier result has said is not said again.
      let wording(method) = (..method, settings: none, references: none)
      let first = methods.position(one => wording(one) == wording(own.method))
      let is-alike = methods.at(first).settings.map(array.first) == own.method.settings.map(array.first)
      if first == place or not is-alike { method-of((..own.method, references: ())) } else {
        let number = explained.at(first).first().number
        par[The method and its settings are those of result #number, unless stated here.]
        facts(own.method.settings.filter(fact => fact not in methods.at(first).settings))
      }
    }
    charts-and-tables(answer, own.appendix)
  }
  references(methods.filter(one => one != none).map(one => one.references).flatten().dedup())
}

#heading[Appendix: software and checksums]
#for (answer, own) in results {
  block(breakable: false, above: 1.1em, text(7.5pt, {
    block(below: 0.7em, strong(named(answer)))
    facts(own.traceability, first: 46mm)
    for (title, pairs) in own.sources {
      block(above: 0.8em, below: 0.7em, wrapped(title))
      facts(pairs, first: 46mm)
    }
  }))
}
#block(breakable: false, above: 1.3em)[
  #note[
    Each checksum identifies the runs, conditions and material data that the result was worked out from. This
    report was made with #report.software. The results hold for the specimens and conditions stated in it.
  ]
  #align(center, note[End of report])
]
