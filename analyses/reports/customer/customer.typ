// The layout of a report for a customer.
#import "style.typ": *
#let report = json("report.json")
#let approval = json("approval.json")

#set document(title: report.title, author: report.lab.name)
#show: styled
#set page(
  header: if approval == none { text(alert, strong[DRAFT: not approved]) },
  footer: note[#report.name #h(1fr) #page-count],
)
#letterhead(report.lab)
#block(text(13pt, strong(wrapped(report.title))))
#facts(report.facts)
#if approval != none { facts((("Approved by", approval.by + ", " + approval.date),)) }
#for one in report.results {
  label(one.title)
  key-figures(one.figures)
  list(..one.notes)
}
#wrapped(report.conclusion)
#for one in report.results { one.charts.map(chart).join() }
