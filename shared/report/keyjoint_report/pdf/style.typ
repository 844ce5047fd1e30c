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
