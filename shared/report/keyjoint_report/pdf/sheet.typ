// One design: a page of results, then the working.

#import "style.typ": *

#let quantity(step) = step.result + if step.unit in ("", "°") { step.unit } else { "\u{a0}" + step.unit }

#let origin(step) = step.origin + ": " + step.source

// Keys have their materials in the second section, which is listed with the inputs.
#let stated(sheet) = sheet.sections.slice(0, if sheet.directions == () { 1 } else { 2 })

#let inputs(sheet) = text(size: 8.5pt, listing(
  (31mm, 11mm, 21mm, 1fr),
  align: (left, left, right, left),
  ("Input", "", "Value", "From"),
  stated(sheet).map(each => each.steps).join().map(step => (
    step.name,
    formula(step.symbol),
    quantity(step),
    text(size: 7.5pt, fill: grey, if step.formula == "" { step.source } else { "see Materials" }),
  )),
))

#let modes(sheet) = listing(
  (1fr,) + sheet.directions.map(_ => 30mm),
  align: (left,) + sheet.directions.map(_ => right),
  ("Keys, " + lower(sheet.modes_title) + " method",) + sheet.directions.map(name => name + ", kN"),
  sheet.modes.map(mode => (
    if mode.cells.any(cell => cell.last()) { strong(mode.title) } else { mode.title },
    mode.cells.map(((strength, governs)) => if governs { table.cell(fill: shade, strong[weakest #h(1fr) #strength]) } else { strength }),
  )),
)

#let checks(sheet) = listing(
  (1fr, auto, auto, 19mm, 25mm, 35mm),
  align: (left, right, right, right, left, left),
  ("Check", "Load", "Strength", "Utilisation", "", "Origin"),
  sheet.checks.map(check => {
    let outcome = (check.outcome, if check.governs { "governs" } else { "" }).filter(word => word != "").join(", ")
    let cells = (check.title, check.loads, check.strengths, check.utilisation, [#outcome])
    if check.governs { cells = cells.map(strong) }
    cells.at(0) = [#cells.at(0) #text(size: 7.5pt, fill: grey, check.note)]
    cells.push(text(size: 7.5pt, check.origin_in_words))
    if check.governs { cells.map(table.cell.with(fill: shade)) } else { cells }
  }),
)

#let comparison(sheet) = block(breakable: false)[
  == For comparison only
  #set text(size: 8.5pt)
  The keys alone, by methods that have no say in the verdict. The ratio is to the keys' strength that counts.
  #listing(
    (60mm,) + sheet.compared_directions.map(_ => 24mm) + (12mm, 1fr),
    align: (left,) + sheet.compared_directions.map(_ => right) + (right, left),
    ("Method",) + sheet.compared_directions.map(name => name + ", kN") + ("Ratio", ""),
    sheet.comparison.map(cells => (..cells.slice(0, -1), text(size: 7.5pt, cells.last()))),
  )
]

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
  for materials in stated(sheet).slice(1) {
    let derived = materials.steps.filter(step => step.formula != "")
    if derived != () { section(materials.title, materials.remarks, derived) }
  }
  for each in sheet.sections.slice(stated(sheet).len()) { section(each.title, each.remarks, each.steps) }
}

#let sheet-pages(place, sheet) = page(
  header: text(size: 7.5pt, fill: grey)[Sheet #place · #typed(sheet.mark, longest: 60) #h(1fr) #typed(sheet.design, longest: 60)],
)[
  #heading[Sheet #place: #typed(sheet.mark, longest: 40)] #label("sheet-" + str(place))
  #let labels = (("Row", sheet.row), ("type", sheet.joint_type), ("storey", sheet.storey), ("kind", sheet.kind), ("load case", sheet.load_case))
  #labels.filter(((_, value)) => value != "").map(((name, value)) => [#name #strong(typed(value, longest: 40))]).join[, ].
  #if sheet.is_governing or sheet.verdict == "invalid" [The worst row that this sheet covers.] else [*Not this joint's governing load case.*]

  #banner(sheet.tone, text(size: 10.5pt)[
    *#sheet.label.* #sheet.conclusion #if sheet.open_points != "" [*Open points: #sheet.open_points.*]
  ])
  #if sheet.message != "" { notice(typed(sheet.message, longest: 40)) }
  #if sheet.others != () [This design also has: #sheet.others.map(((tone, words)) => badge(tone, words)).join[ ]]

  #if sheet.sections != () [
    #checks(sheet)
    #let picture = if sheet.drawing != none { image(bytes(sheet.drawing), format: "svg", width: 100%, alt: "The joint, to scale") }
    #grid(
      columns: (1fr, 82mm),
      column-gutter: 5mm,
      inputs(sheet) + if sheet.directions.len() > 1 { modes(sheet) },
      picture + if sheet.directions.len() == 1 { modes(sheet) },
    )
    #for remark in sheet.sections.at(0).remarks { text(size: 8.5pt, emph(typed(remark, longest: 40)) + [ ]) }
    #if sheet.comparison != () { comparison(sheet) }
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
