// The layout of one analysis' report.
#import "style.typ": *
#let report = json("report.json")

#set document(title: report.title, author: report.lab.name)
#show: styled
#set page(
  header: align(right, text(7.5pt, alert, weight: "bold",
    report.notices.map(notice => notice.split(":").first()).join(" · "))),
  footer: note[Report #report.id #h(1fr) #page-count],
)

#letterhead(report.lab, blanks: true)
#block(text(11pt, accent)[Fatigue analysis report])
#block(text(13pt, strong(wrapped(report.title, longest: 36))), below: 1.3em)
#report.notices.map(notice).join()

= Result
#if report.figures != () {
  block(width: 100%, inset: 8pt, fill: tint, key-figures(report.figures, report.main_figures))
}
#par(wrapped(report.summary, longest: 50))
#if report.counts != "" { par(report.counts) }
#if report.warnings == () { par[The analysis gave no warnings.] } else {
  label("Warnings")
  list(marker: text(alert)[▲], spacing: 0.8em, ..report.warnings.map(wrapped.with(longest: 50)))
}
#if report.charts != () { chart(report.charts.first()) }

#if report.subjects != () [= Material and conditions]
#for (title, pairs) in report.subjects {
  block(breakable: is-long(pairs), above: 1.3em, { label(title); facts(pairs) })
}

= Method
#method-of(report.method)

#if report.tables != () [
  = Tables
  #for data in report.tables { data-table(data) }
]
#if report.charts.len() > 1 [
  = Further charts
  #for data in report.charts.slice(1) { chart(data) }
  #if report.charts_left_out != () {
    note[Cut: these charts are only on the analysis' page: #report.charts_left_out.join("; ").]
  }
]
#if report.runs != () [
  = Test data
  #for data in report.runs { data-table(data) }
]

#block(breakable: false, above: 2em)[
  = Traceability and approval
  #facts(report.traceability, first: 36mm)
  #note[
    The checksum covers the member “inputs” of this analysis' JSON download. To recompute it, write whole
    numbers as integers and take the SHA-256 of Python's json.dumps(inputs, sort\_keys=True). The manual's
    page on reports has the script. The results hold for the data and conditions stated here.
  ]
  #table(
    columns: (auto, 1fr, 26mm, 1fr), rows: (auto, 11mm, 11mm), align: horizon, stroke: 0.4pt + soft,
    [], note[Name and function], note[Date], note[Signature],
    [Prepared by], [], [], [],
    [Approved by], [], [], [],
  )
  #align(center, note[End of report])
]
