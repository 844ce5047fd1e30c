// All the joints in groups, the tables for the factory and the site, and the details' drawings.

#import "style.typ": *

#let groups(rows) = text(size: 8.5pt, table(
  columns: (11mm, 1.5fr, 1fr, auto, 21mm, 14mm, 20mm),
  align: (right, left, left, left, right, right, left),
  stroke: none,
  inset: (x: 3pt, y: 2.5pt),
  table.header(..("Joints", "Design", "Load case", "Verdict", "Utilisation", "Vert.\u{a0}kN", "Mode").map(strong), table.hline(stroke: 0.6pt)),
  ..rows.map(row => (
    table.cell(rowspan: 2, breakable: row.marks.len() > 8 or row.load_case.len() > 400, row.count),
    if row.letter != "" [#strong(row.letter) ] + typed(row.design),
    typed(row.load_case), badge(row.tone, row.label), row.utilisation, row.strength, row.mode,
    table.cell(colspan: 6, inset: (top: 1pt), text(size: 7.5pt, fill: grey, row.marks.join("\n"))),
    table.hline(stroke: hairline),
  )).flatten(),
))

#let all-joints = if data.making.groups != () [
  = All the joints
  #data.making.groups_note #data.making.scope.join([ ])
  #groups(data.making.groups)
]

#let tabulated(each) = [
  == #each.title
  #text(size: 8pt, listing(
    each.headings.len(),
    align: each.is_number.map(is-number => if is-number { right } else { left }),
    each.headings,
    each.rows.map(row => row.map(cell => if cell.len() > 24 { typed(cell, longest: 24) } else { cell })) + (each.total.map(strong),),
  ))
  #text(size: 8.5pt, each.notes.join(" "))
]

#let making-pages = {
  for (title, tables) in (("For the factory", data.making.factory), ("For the site", data.making.site)) {
    if tables != () [
      = #title
      #data.making.scope.join([ ])
      #for each in tables { tabulated(each) }
    ]
  }
  if data.making.drawings != () [
    #pagebreak(weak: true)
    = Drawings
    #data.making.drawings_notes.join([ ])
    #for each in data.making.drawings {
      block(breakable: false)[
        == #typed(each.title, longest: 40)
        #text(size: 8.5pt, each.captions.map(typed.with(longest: 40)).join([ ]))
        #picture(each.svg, height: 215mm)
      ]
    }
  ]
}
