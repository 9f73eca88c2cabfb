// Draws the bar charts of bars.py.
#import "house.typ": accent, breaking, ink, muted, rule, tones

#let fills = (bad: tones.bad, accent: accent.lighten(25%), warn: rgb("#e8b45a"), pale: rgb("#d5dce3"))
#let pieces(it, bar) = bar.lengths.zip(it.series.map(series => fills.at(series.fill)))
#let gridline = 0.3pt + rule

#let upright(it) = {
  let height = 42mm
  let column(bar) = block(height: height, width: 100%, align(bottom + center, stack(
    dir: btt,
    ..pieces(it, bar).map(((length, fill)) => rect(width: 60%, height: length * height, fill: fill)),
    2.5pt,
    text(fill: ink, bar.figure),
  )))
  pad(left: 10mm, top: 3mm, {
    for (at, label) in it.ticks {
      place(dy: (1 - at) * height, line(length: 100%, stroke: gridline))
      place(dx: -10mm, dy: (1 - at) * height - 2.5pt, block(width: 8.5mm, align(right, label)))
    }
    grid(
      columns: (1fr,) * it.bars.len(), row-gutter: 4pt, align: center,
      ..it.bars.map(column), ..it.bars.map(bar => bar.label),
    )
  })
}

#let level(it) = {
  let strip(bar) = stack(
    dir: ltr, ..pieces(it, bar).map(((length, fill)) => rect(width: length * 100%, height: 3.6mm, fill: fill)),
  )
  let scale = block(width: 100%, height: 9pt, for (at, label) in it.ticks {
    place(dx: at * 100%, line(length: 2pt, angle: 90deg, stroke: 0.4pt + muted))
    place(dx: at * 100% - 8mm, dy: 4pt, block(width: 16mm, align(center, label)))
  })
  show: breaking.with(20)
  grid(
    columns: (40mm, 1fr, 32mm), column-gutter: 6pt, row-gutter: 3.5pt, align: (right + horizon, horizon, horizon),
    ..it.bars.map(bar => (text(fill: ink, bar.label), strip(bar), text(fill: ink, bar.figure))).flatten(),
    [], scale,
  )
}

#let bars(it) = block(breakable: false, above: 14pt, below: 12pt, width: 100%, {
  let key(series) = [#box(rect(width: 7pt, height: 5pt, fill: fills.at(series.fill))) #series.name]
  block(below: 6pt, text(9pt, weight: "bold", it.title))
  set text(8pt, fill: muted)
  block(below: 7pt, it.series.map(key).join(h(10pt)))
  if it.upright { upright(it) } else { level(it) }
  block(above: 7pt, it.caption)
})
