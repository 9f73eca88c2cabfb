// Draws the blocks of blocks.py.
#import "house.typ": accent, grounds, ink, muted, notice, rule, tones

#let cell(value) = if type(value) == str { value } else { text(fill: tones.at(value.tone), weight: "bold", value.text) }

#let data-table(it) = if it.rows.len() == 0 { par(text(fill: muted, it.empty)) } else {
  set text(8.5pt)
  set par(leading: 0.45em)
  table(
    columns: it.columns.map(column => column.share * 1fr),
    align: it.columns.map(column => if column.numeric { right } else { left }),
    stroke: (x: none, y: 0.4pt + rule),
    inset: (x: 3.5pt, y: 3.5pt),
    table.header(..it.columns.map(column => table.cell(fill: grounds.info, strong(column.title)))),
    ..it.rows.flatten().map(cell),
  )
}

#let facts(it) = {
  set text(9pt)
  set par(leading: 0.45em)
  grid(
    columns: if it.across == 1 { (1fr, 3.2fr) } else { (1fr, 1.25fr) * it.across },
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
  paragraph: it => par(text(fill: tones.at(it.tone), it.text)),
  notice: it => notice(it.text, tone: it.tone),
  bullets: it => list(..it.items),
  facts: facts,
  table: data-table,
  signatures: signatures,
)

// `more` adds kinds of block that one template alone has.
#let blocks(items, more: (:)) = {
  let known = drawers + more
  for item in items { known.at(item.kind)(item) }
}
