// Draws the blocks of blocks.py.
#import "house.typ": accent, grounds, ink, muted, notice, rule, tones
#import "charts.typ": charts

#let cell(value) = if type(value) == str { value } else { text(fill: tones.at(value.tone), weight: "bold", value.text) }

#let ruled(columns, cells, leading: 0.45em) = {
  set text(8.5pt, top-edge: 0.66em)
  set par(leading: leading)
  table(
    columns: columns.map(column => column.share * 1fr),
    align: columns.map(column => if column.numeric { right } else { left }),
    stroke: (x: none, y: 0.4pt + rule),
    inset: columns.map(column => (left: 3.5pt, right: if column.numeric { 8pt } else { 3.5pt }, y: 3.5pt)),
    table.header(..columns.map(column => table.cell(fill: grounds.info, strong(column.title)))),
    ..cells,
  )
}

#let facts(it) = {
  set text(9pt)
  set par(leading: 0.45em)
  grid(
    columns: if it.across == 1 { (1fr, 3.2fr) } else { (1fr, 1.15fr) * it.across },
    column-gutter: 8pt, row-gutter: 6pt,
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
  table: it => if it.rows == () { par(text(fill: muted, it.empty)) } else {
    ruled(it.columns, it.rows.flatten().map(cell))
  },
  figures: it => block(breakable: false, ruled(it.columns, it.lines, leading: 0.55em)),
  contents: it => {
    heading(level: 2, bookmarked: false)[Contents]
    outline(title: none, depth: 1)
    pagebreak()
  },
  charts: charts,
  signatures: signatures,
)

#let blocks(items) = for item in items {
  if item.kind == "wide" { page(flipped: true, blocks(item.blocks)) } else { drawers.at(item.kind)(item) }
}
