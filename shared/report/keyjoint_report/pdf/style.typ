// The data, and the few building blocks that every page uses. Nothing here evaluates a string.

#let data = json(bytes(sys.inputs.data))

#let grey = luma(85)
#let hairline = 0.3pt + luma(200)
#let shade = luma(238)

#let colours(tone) = if tone == none { (shade, grey) } else { data.style.colours.at(tone).map(rgb) }

// Users' text. A word too long for its column may break anywhere, with nothing added to it.
#let typed(words, longest: 16) = {
  words.split(" ").map(word => {
    let letters = word.clusters()
    if letters.len() > longest { letters.chunks(4).map(part => box(part.join())).join() } else { [#word] }
  }).join([ ])
}

#let badge(tone, words) = {
  let (fill, ink) = colours(tone)
  box(fill: fill, inset: (x: 3pt), outset: (y: 2pt), radius: 1.5pt, text(fill: ink, weight: "bold", words))
}

#let banner(tone, body) = {
  let (fill, ink) = colours(tone)
  block(width: 100%, fill: fill, inset: 8pt, radius: 2pt, text(fill: ink, body))
}

#let notice(tone: "fail", body) = {
  let edge = if tone == none { grey } else { colours(tone).first() }
  block(width: 100%, stroke: 0.8pt + edge, inset: 6pt, radius: 2pt, body)
}

#let listing(columns, align: left, headings, cells) = table(
  columns: columns,
  align: align,
  stroke: (_, y) => (bottom: if y == 0 { 0.6pt } else { hairline }),
  inset: (x: 3pt, y: 3pt),
  table.header(..headings.map(strong)),
  ..cells.flatten(),
)

#let symbol-pattern = regex(data.style.symbol)

// Plain Unicode, with its symbols in italics and what follows _ as a subscript.
#let formula(plain) = {
  let done = 0
  for found in plain.matches(symbol-pattern) {
    if found.text in data.style.functions { continue }
    let (letter, ..subscript) = found.text.split("_")
    [#plain.slice(done, found.start)#text(style: "italic", letter)]
    if subscript != () { text(size: 0.72em, baseline: 0.25em, subscript.first()) }
    done = found.end
  }
  [#plain.slice(done)]
}

// As wide as the page, unless it would then be too high for it.
#let picture(svg, height: 235mm) = block(breakable: false, below: 6mm, layout(room => {
  let whole = image(bytes(svg), format: "svg", width: room.width)
  if measure(whole).height <= height { whole } else { image(bytes(svg), format: "svg", height: height) }
}))

#let paper(title, body) = {
  set document(title: (title, data.project).filter(part => part != "").join(". "))
  set text(font: (data.style.font, "New Computer Modern Math", "DejaVu Sans Mono"), size: 9pt, ligatures: false)
  set par(leading: 0.5em, spacing: 0.8em)
  set page(
    paper: "a4",
    margin: (left: 20mm, right: 12mm, top: 16mm, bottom: 16mm),
    footer: text(size: 7.5pt, fill: grey, grid(
      columns: (1fr, auto, 24mm),
      column-gutter: 4mm,
      (data.project, data.issue).filter(part => part != "").map(typed.with(longest: 40)).join[ · ],
      data.fingerprint,
      align(right, context [Page #here().page() of #counter(page).final().first()]),
    )),
  )
  show heading.where(level: 1): set text(size: 14pt)
  show heading.where(level: 2): set text(size: 10.5pt)
  show heading.where(level: 2): set heading(bookmarked: false)
  show heading.where(level: 2): set block(above: 1.2em, below: 0.6em)
  body
}

#let cover(title) = [
  #heading(text(size: 19pt, title))
  #text(size: 13pt, if data.project == "" [Project not named] else { typed(data.project, longest: 40) })

  #if data.title_block != () {
    table(
      columns: (1fr,) * 3,
      stroke: 0.5pt,
      inset: 4pt,
      ..data.title_block.map(((name, fact)) => [#text(size: 7.5pt, fill: grey, name) \ #strong(typed(fact, longest: 30))]),
    )
  }
]
