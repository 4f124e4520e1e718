// The layout of a chapter's PDF. pandoc's output follows it.

#let accent = rgb("#0b5c8a")
#set document(title: sys.inputs.title, date: none)
#set page(paper: "a4", margin: (x: 20mm, y: 22mm), footer: context {
  set text(8.5pt, fill: luma(90))
  [ecoepi #h(1fr) #counter(page).display()]
})
#set text(font: "Libertinus Serif", size: 10.5pt, lang: "en", region: "gb")
#set par(justify: true, leading: 0.6em, spacing: 1em)
#set math.mat(row-gap: 0.5em, column-gap: 1em)
#show link: set text(fill: accent)
#show heading: set par(justify: false)
#show heading: set block(above: 1.5em, below: 0.8em)
#show heading.where(level: 1): set text(19pt)
#show heading.where(level: 2): set text(14pt, fill: accent)
#show heading.where(level: 3): set text(11.5pt)

// 110 characters, the longest line of a source, just fit.
#show raw.where(block: true): it => {
  set text(7.05pt)
  set par(justify: false, leading: 0.55em)
  block(width: 100%, inset: 5pt, radius: 2pt, fill: if it.lang == "python" { luma(245) }, it)
}

#show quote.where(block: true): it => block(
  width: 100%,
  above: 1em,
  below: 1.2em,
  breakable: false,
  inset: (left: 9pt, y: 3pt),
  stroke: (left: 1.5pt + accent),
  {
    set text(9.8pt)
    set par(spacing: 0.75em)
    it.body
  },
)

#let solution(body) = block(width: 100%, inset: 8pt, stroke: 0.4pt + luma(170), radius: 2pt, text(9.5pt, body))
#let picture(file, width) = block(width: 100%, sticky: true, align(center, image(file, width: width)))
#let caption(body) = block(inset: (x: 1.5em), above: 0.7em, below: 1.5em, breakable: false, text(9.3pt, body))

// typeset.py reads these, and refuses what had to be made too small.
#let shrunk(kind, factor) = context [#metadata((kind: kind, factor: factor, page: here().page()))<shrunk>]

#show math.equation.where(block: true): it => layout(room => {
  let width = measure(it).width
  if width <= room.width { return it }
  let factor = room.width / width
  shrunk("formula", factor)
  scale(factor * 100%, reflow: true, box(width: width, it))
})

// The words, formulas and code spans of a cell: what a narrow column cannot break.
#let atoms(it) = {
  if it.func() in (math.equation, raw) {
    (it,)
  } else if it.has("text") {
    it.text.split(" ").map(word => [#word])
  } else if it.has("children") {
    it.children.map(atoms).flatten()
  } else if it.has("body") {
    atoms(it.body).map(atom => if it.func() == strong { strong(atom) } else { atom })
  } else { () }
}

// Columns get their widths as in a browser. If even the narrowest layout is too wide, the type is reduced.
#let fitted-table(aligns, ..rows) = {
  set text(9.2pt)
  set par(justify: false)
  let rows = rows.pos()
  // An inline fraction is taller than its line, and would touch the rules.
  let padding = rows.map(row => if row.any(cell => repr(cell).contains("frac(")) { 7pt } else { 4pt })
  rows.at(0) = rows.at(0).map(strong)
  layout(room => {
    let gap = 9pt
    let space = room.width - gap * aligns.len()
    let widest(items) = calc.max(0pt, ..items.map(item => measure(item).width)) + 1pt
    let columns = range(aligns.len()).map(index => rows.map(row => row.at(index)))
    let most = columns.map(widest)
    let least = columns.map(cells => widest(cells.map(atoms).flatten()))
    // A short entry reads better on one line.
    least = least.zip(most).map(((low, high)) => calc.min(high, calc.max(low, 0.7 * space / aligns.len())))
    let factor = calc.min(1.0, space / least.sum())
    let widths = if most.sum() <= space { most } else if factor < 1 { least.map(width => width * factor) } else {
      let share = (space - least.sum()) / (most.sum() - least.sum())
      least.zip(most).map(((low, high)) => low + share * (high - low))
    }
    if factor < 1 { shrunk("table", factor) }
    set text(factor * 1em)
    align(center, block(breakable: rows.len() > 14, table(
      columns: widths.map(width => width + gap),
      align: aligns,
      inset: (_, y) => (x: gap / 2, y: padding.at(y)),
      stroke: (_, y) => (top: if y < 2 { 0.6pt } else { 0.25pt + luma(205) }),
      table.header(..rows.at(0)),
      ..rows.slice(1).flatten().map(table.cell.with(breakable: false)),
      table.hline(stroke: 0.6pt),
    )))
  })
}
