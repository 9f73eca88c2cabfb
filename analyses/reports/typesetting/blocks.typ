// Draws the blocks of blocks.py.
#import "house.typ": breaking, backgrounds, ink, muted, notice, rule, tones
#import "bars.typ": bars
#import "charts.typ": charts

#let cell(value) = if type(value) == str { value } else { text(fill: tones.at(value.tone), weight: "bold", value.text) }

// A row stays on one page, unless it might be taller than a page.
#let is-short(value) = type(value) != str or (value.len() < 400 and value.split("\n").len() < 10)
#let row(values) = {
  if values.all(is-short) { values.map(cell) } else { values.map(value => table.cell(breakable: true, cell(value))) }
}

#let data-table(it) = if it.rows == () { par(text(fill: muted, it.empty)) } else {
  show: breaking.with(16)
  set text(8.5pt)
  set par(leading: 0.45em)
  set table.cell(breakable: false)
  table(
    columns: it.columns.map(column => column.share * 1fr),
    align: it.columns.map(column => if column.numeric { right } else { left }),
    stroke: (x: none, y: 0.4pt + rule),
    inset: it.columns.map(column => (left: 3.5pt, right: if column.numeric { 8pt } else { 3.5pt }, y: 3.5pt)),
    table.header(..it.columns.map(column => table.cell(fill: backgrounds.info, strong(column.title)))),
    ..it.rows.map(row).flatten(),
  )
}

#let facts(it) = {
  show: breaking.with(20)
  set text(9pt)
  set par(leading: 5.5pt)
  grid(
    columns: (if it.across <= 2 { 39mm } else { 1fr }, 1fr) * it.across,
    column-gutter: 8pt, row-gutter: if it.across == 1 { 8pt } else { 5.5pt },
    ..it.pairs.map(((label, value)) => (text(fill: muted, label), cell(value))).flatten(),
  )
}

#let signatures(it) = block(breakable: false, {
  let blank(label) = block(width: 100%, stroke: (top: 0.5pt + ink), inset: (top: 3pt), text(8pt, fill: muted, label))
  for capacity in it.capacities {
    v(9mm)
    grid(columns: (3fr, 3fr, 1.5fr), column-gutter: 6mm, blank(capacity + ": name"), blank("Signature"), blank("Date"))
  }
})

#let drawers = (
  heading: it => {
    if it.new_page { pagebreak(weak: true) }
    heading(level: it.level, it.text)
  },
  paragraph: it => block(sticky: it.keep_with_next, text(fill: tones.at(it.tone), it.text)),
  notice: it => notice(it.text, tone: it.tone),
  bullets: it => list(..it.items),
  facts: facts,
  table: data-table,
  contents: it => {
    heading(level: 2, bookmarked: false)[Contents]
    outline(title: none, depth: 1)
    pagebreak()
  },
  charts: charts,
  bars: bars,
  signatures: signatures,
)

#let blocks(items) = for item in items {
  if item.kind == "wide" { page(flipped: true, blocks(item.blocks)) } else { drawers.at(item.kind)(item) }
}
