// The design's details, and the plans.

#import "style.typ": *

#let design-pages(design) = [
  = Design
  #design.sentences.map(typed.with(longest: 40)).join([ ])

  #if design.details != () [
    #let (headings, ..rows) = design.table
    #text(size: 8.5pt, listing(
      (6mm, 1fr) + (auto,) * (headings.len() - 2),
      align: (left, left) + (right,) * (headings.len() - 2),
      headings,
      rows.slice(0, -1).map(row => row.map(typed)) + (rows.last().map(strong),),
    ))
    #design.basis

    == What each detail gives its joints
    #grid(
      columns: (6mm, 36mm, 1fr),
      row-gutter: 5pt,
      ..design.details.map(each => (strong(each.letter), typed(each.name), typed(each.description, longest: 40))).flatten(),
    )
  ]

  #if design.unserved != () [
    == Joints that no detail serves
    #notice[They are left out of the cost and the quantities. The results show each with its nearest detail.]
    #list(..design.unserved.map(typed.with(longest: 40)))
  ]
]

#let floor-pages = [
  #if data.design != none or data.plans.pictures != () { pagebreak(weak: true) }
  #if data.design != none { design-pages(data.design) }
  #if data.plans.pictures != () [
    = Plans
    #block(sticky: true)[
      Each joint is shown under its worst load case, and the number beside it is its utilisation.
      #data.plans.notes.join([ ])
    ]
    #for svg in data.plans.pictures { picture(svg) }
  ]
]
