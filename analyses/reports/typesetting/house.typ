// The house style. `data` is what `typeset` was given: its strings print as they are.
#let data = json(bytes(sys.inputs.data))

#let ink = rgb("#1d2733")
#let muted = rgb("#55626f")
#let rule = rgb("#c9d1d9")
#let accent = rgb("#1f5f99")
#let tones = (
  plain: ink, muted: muted,
  good: rgb("#17633d"), warn: rgb("#7d4a00"), bad: rgb("#a11f18"), info: rgb("#1a5285"),
)
#let backgrounds = (
  plain: rgb("#f4f6f8"), muted: rgb("#f4f6f8"),
  good: rgb("#e3f3e9"), warn: rgb("#fdf1d8"), bad: rgb("#fbe4e2"), info: rgb("#e2eefa"),
)

// Says which characters no font could draw; empty when all could. A template that does not use `house` prints it.
#let font-note = sys.inputs.font-note

#let notice(body, tone: "warn") = block(
  width: 100%, fill: backgrounds.at(tone), stroke: (left: 2pt + tones.at(tone)), inset: (x: 8pt, y: 6pt), body,
)

// A word of this many characters or more may break anywhere, so that it stays in its column.
#let breaking(length, body) = {
  show regex("[^\\s-]{" + str(length) + ",}"): word => word.text.clusters().chunks(4).map(array.join).join(h(0.01pt))
  body
}

// The type alone, for pages with a layout of their own.
#let lettering(break-from: 16, body) = {
  set text(font: "Libertinus Serif", size: 10pt, fill: ink, lang: "en", hyphenate: false, ligatures: false)
  breaking(break-from, body)
}

#let papers = (a4: "a4", us_letter: "us-letter")

// Pages with a title, a running head and page numbers. Documents in one file each need their own `part`.
#let house(
  title: "", subtitle: "", footer: "", landscape: false, bookmark: "", paper-size: "a4", compact: false, part: 0, body,
) = {
  let (first, last) = (label("first-" + str(part)), label("last-" + str(part)))
  let page-at(location) = location.page() - locate(first).page() + 1
  set document(title: title + ": " + subtitle)
  show: lettering.with(break-from: 36)
  set par(leading: 0.55em, spacing: 0.9em)
  set page(
    paper: papers.at(paper-size), flipped: landscape, margin: (x: 17mm, y: if compact { 14mm } else { 21mm }),
    header: context if page-at(here()) > 1 {
      set text(8pt, fill: muted)
      grid(columns: (auto, 1fr), column-gutter: 1em, align: (left + bottom, right + bottom), title, subtitle)
    },
    footer: {
      set text(8pt, fill: muted)
      grid(
        columns: (1fr, auto), column-gutter: 1em, footer,
        context [Page #page-at(here()) of #page-at(locate(last))],
      )
    },
  )
  set heading(bookmarked: bookmark == "")
  show heading: set text(fill: accent)
  show heading.where(level: 1): set text(14pt)
  show heading.where(level: 2): set text(11.5pt)
  show heading.where(level: 3): set text(10pt, fill: ink)
  show heading: set block(above: 1.3em, below: 0.7em)
  show heading: set block(above: 0.85em, below: 0.5em) if compact
  show list: set text(7.5pt) if compact
  set block(spacing: 0.6em) if compact

  block(width: 100%, stroke: (bottom: 1.2pt + accent), inset: (bottom: 9pt), below: 12pt, {
    [#metadata(none)#first]
    if bookmark != "" { place(hide(heading(bookmarked: true, outlined: false, bookmark))) }
    block(text(8.5pt, fill: accent, weight: "bold", tracking: 0.12em)[VALVEBOOK], below: 9pt)
    block(text(if compact { 17pt } else { 21pt }, weight: "bold", title), below: 9pt)
    text(12pt, fill: muted, subtitle)
  })
  if font-note != "" { notice(font-note) }
  body
  [#metadata(none)#last]
}
