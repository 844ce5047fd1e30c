// One design: a page of results, then the working.

#import "style.typ": *

#let quantity(step) = step.result + if step.unit in ("", "°") { step.unit } else { "\u{a0}" + step.unit }

#let origin(step) = step.origin + ": " + step.source

#let inputs(sheet) = text(size: 8.5pt, listing(
  (31mm, 11mm, 21mm, 1fr),
  align: (left, left, right, left),
  ("Input", "", "Value", "From"),
  (sheet.sections.at(0).steps + sheet.sections.at(1).steps).map(step => (
    step.name,
    formula(step.symbol),
    quantity(step),
    text(size: 7.5pt, fill: grey, if step.formula == "" { step.source } else { "see Materials" }),
  )),
))

#let modes(sheet) = listing(
  (1fr,) + sheet.directions.map(_ => 30mm),
  align: (left,) + sheet.directions.map(_ => right),
  (sheet.modes_title + " method",) + sheet.directions.map(name => name + ", kN"),
  sheet.modes.map(mode => (
    if mode.cells.any(cell => cell.last()) { strong(mode.title) } else { mode.title },
    mode.cells.map(((strength, governs)) => if governs { table.cell(fill: shade, strong[governs #h(1fr) #strength]) } else { strength }),
  )),
)

#let methods(sheet) = listing(
  (53mm,) + sheet.directions.map(_ => 24mm) + (19mm, 9mm, 1fr),
  align: (left,) + sheet.directions.map(_ => right) + (right, left, left),
  ("Method",) + sheet.directions.map(name => name + ", kN") + ("Utilisation", "", ""),
  sheet.methods.map(method => {
    let note = (if method.decides { "Decides the verdict. " } else { "" }) + method.note
    let cells = (method.title, ..method.strengths, method.utilisation, method.outcome)
    cells.push(text(size: 7.5pt, note))
    if method.decides { cells.map(cell => table.cell(fill: shade, strong(cell))) } else { cells }
  }),
)

#let name-width = 37mm

// A paragraph, not a row of a table: thousands of table cells take several times as long to set.
#let line-of(step) = par(hanging-indent: name-width, {
  let is-long = step.formula.clusters().len() + step.numbers.clusters().len() > 66
  box(width: name-width, step.name)
  if step.symbol == "" [#formula(step.formula):#h(0.8em)#step.numbers] else {
    formula(if step.formula == "" { step.symbol } else { step.symbol + " = " + step.formula })
    if step.numbers not in ("", step.result) {
      if is-long { linebreak() }
      " = " + step.numbers
    }
  }
  // A full line may break before the result, but not between it and the space that pushes it right.
  [ #box()#h(1fr)]
  text(weight: "bold", "\u{2060}" + if step.symbol != "" { "=\u{a0}" } + quantity(step) + "\u{2060}")
  box(width: 36mm, inset: (left: 3mm), text(size: 7.5pt, fill: grey, origin(step)))
})

#let section(title, remarks, steps) = block(breakable: false, above: 8pt, {
  block(width: 100%, fill: shade, inset: (y: 3pt), outset: (x: 2pt), below: 4pt, strong(title))
  if remarks != () { block(below: 6pt, emph(remarks.join(" "))) }
  steps.map(line-of).join(line(length: 100%, stroke: hairline))
})

#let working(sheet) = {
  set par(spacing: 3pt)
  let (_, materials, ..others) = sheet.sections
  let derived = materials.steps.filter(step => step.formula != "")
  if derived != () { section(materials.title, materials.remarks, derived) }
  for each in others { section(each.title, each.remarks, each.steps) }
}

#let sheet-pages(place, sheet) = page(
  header: text(size: 7.5pt, fill: grey)[Sheet #place · #typed(sheet.mark, longest: 60) #h(1fr) #typed(sheet.design, longest: 60)],
)[
  #heading[Sheet #place: #typed(sheet.mark, longest: 40)] #label("sheet-" + str(place))
  #let labels = (("Row", sheet.row), ("storey", sheet.storey), ("kind", sheet.kind), ("load case", sheet.load_case))
  #labels.filter(((_, value)) => value != "").map(((name, value)) => [#name #strong(typed(value, longest: 40))]).join[, ].
  #if sheet.is_governing or sheet.verdict == "invalid" [The worst row that this sheet covers.] else [*Not this joint's governing load case.*]

  #banner(sheet.tone, text(size: 10.5pt)[
    *#sheet.label.* #sheet.conclusion #if sheet.open_points != "" [*Open points: #sheet.open_points.*]
  ])
  #if sheet.message != "" { notice(typed(sheet.message, longest: 40)) }
  #if sheet.others != () [This design also has: #sheet.others.map(((tone, words)) => badge(tone, words)).join[ ]]

  #if sheet.sections != () [
    #let picture = image(bytes(sheet.drawing), format: "svg", width: 100%, alt: "The key, to scale")
    #grid(
      columns: (1fr, 82mm),
      column-gutter: 5mm,
      inputs(sheet) + if sheet.directions.len() > 1 { modes(sheet) },
      picture + if sheet.directions.len() == 1 { modes(sheet) },
    )
    #block(breakable: false, methods(sheet))
    #for remark in sheet.sections.at(0).remarks { text(size: 8.5pt, emph(remark)) }
  ]

  #if sheet.load_sum != () [
    == Where the forces come from
    #text(size: 8.5pt, sheet.load_sum.map(typed.with(longest: 40)).join(linebreak()))
  ]

  #if sheet.warnings != () [
    == Warnings
    #list(..sheet.warnings.map(warning => warning.text))
  ]
  #if sheet.fixes_note != none [
    == Fixes
    #sheet.fixes_note
    #if sheet.fixes != () [\ With #sheet.fixes.map(strong).join[; or ].]
  ]

  == What this sheet covers
  #text(size: 8.5pt)[
    Rows of this design: #sheet.counts.
    #if sheet.has_more_marks [Its worst marks follow; the workbook lists them all.]

    #for (lines, weight) in sheet.marks.zip(("bold", "regular")) {
      if lines != () { par(text(size: 8pt, weight: weight, lines.join("\n"))) }
    }

    #text(fill: grey)[The row as read: #typed(sheet.cells.join(" · "), longest: 40)]
  ]

  #if sheet.sections != () [
    == Working
    #working(sheet)
  ]
]
