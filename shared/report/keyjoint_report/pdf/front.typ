// The page that is signed, and the pages that stand between it and the sheets.

#import "style.typ": *
#import "factory.typ": groups

#let joints(rows) = text(size: 8.5pt, listing(
  (12mm, 1.3fr, 0.7fr, 2fr, auto, 17mm, 20mm, 25mm),
  align: (right, left, left, left, left, right, right, left),
  ("Row", "Mark", "Storey", "Load case", "Verdict", "Utilisation", "Vertical kN", "Vertical mode"),
  rows.map(row => (
    row.row, typed(row.mark), typed(row.storey, longest: 8), typed(row.load_case, longest: 12),
    badge(row.tone, row.label), row.utilisation, row.strength, row.mode,
  )),
))

#let tile(count) = banner(count.tone, align(center)[
  #text(size: 8.5pt, weight: "bold", count.label) \
  #text(size: 10.5pt, weight: "bold", count.rows) \
  #text(size: 8.5pt, count.joints)
])

#let signature(role) = table(
  columns: (20mm, 1fr),
  rows: (auto, 7mm, 7mm, 11mm),
  stroke: 0.5pt,
  align: horizon,
  table.cell(colspan: 2, fill: shade, strong(role)),
  [Name], [], [Date], [], [Signature], [],
)

#let one-row = 12mm // with its headings

#let signed = [
  #if data.reasons != () [
    == Points accepted by the engineer
    #text(size: 8.5pt, listing(
      (auto, 1fr, 2fr),
      ("Point", "Accepted", "Reason"),
      data.reasons.map(((code, scope, reason)) => (code, typed(scope), typed(reason, longest: 40))),
    ))
  ]
  *Before signing, read Limits and sources, overleaf:* what is not checked, and how far the method has been validated.
  #block(breakable: false, grid(columns: (1fr, 1fr), gutter: 6mm, signature("Prepared"), signature("Checked")))
]

#let points(title, listed) = if listed != () [
  == #title
  #list(..listed.map(((code, words)) => [#strong(code). #typed(words, longest: 40)]))
]

#let first-page = [
  #cover[Keyed joints: calculation report]
  #banner(data.tone, text(size: 12pt, weight: "bold", data.outcome))
  #grid(columns: data.counts.map(count => if count.tone == "code_only" { 1.4fr } else { 1fr }), gutter: 4pt, ..data.counts.map(tile))
  #if data.first_cautions != () {
    let lines = data.first_cautions.map(((lead, words)) => [#strong(lead) #typed(words, longest: 40)])
    notice(tone: if data.open_points == () { none } else { "open" }, text(size: 8.5pt, lines.join(linebreak())))
  }

  #data.size. A row is one joint under one load case; a joint counts under its worst row. #typed(data.scope, longest: 40)
  #if data.design != none { par(typed(data.design.sentences.first(), longest: 40)) }
  #for note in data.left_out { notice(note) }

  == Method, options and input
  #grid(
    columns: (36mm, 1fr),
    row-gutter: 5pt,
    ..data.facts.map(((name, fact, is-digest)) => (
      text(fill: grey, name),
      if is-digest { text(font: "DejaVu Sans Mono", size: 7.5pt, fact) } else { typed(fact, longest: 40) },
    )).flatten(),
  )

  == Worst joints
  // As many as leave room for the signatures.
  #block(height: 1fr, layout(room => {
    // A selection's groups would hide the job's worst joints.
    let (rows, listed) = if data.making.scope == () { (data.making.groups.map(row => row + row.on_the_first_page), groups) } else { (data.worst, joints) }
    let first(count) = listed(rows.slice(0, calc.min(count, rows.len())))
    let height = room.height + one-row
    let fits(count) = count == 1 or measure(first(count), width: room.width).height <= height
    place(top, block(height: height, first((20, 14, 10, 8, 6, 5, 4, 3, 2, 1).find(fits))))
  }))

  #v(one-row + 3mm)
  // The reasons and the signatures share a page, unless none could hold them.
  #layout(room => block(breakable: measure(signed, width: room.width).height > room.height, signed))
]

#let notes-pages = [
  = Limits and sources

  #points("Open points", data.open_points)
  #points("Accepted points", data.accepted_points)

  #if data.cautions != () [
    == Cautions
    #list(..data.cautions.map(typed.with(longest: 40)))
  ]

  == What the method does not check
  #list(..data.not_checked)

  == How far it has been validated
  #list(..data.validation)

  == Reading a sheet
  Each line gives a formula in symbols, then in numbers, then its result. Results are printed to three or four digits and
  carried at full precision. Lengths are in mm, stresses in MPa, forces in kN and angles in degrees. A level is a height
  above the root's unloaded edge, as a fraction of its height. Each line names its origin:
  #grid(
    columns: (14mm, 1fr),
    row-gutter: 5pt,
    ..(data.origins.pairs() + data.references.pairs()).map(((name, words)) => (strong(name), words)).flatten(),
  )

  #if data.warnings != () [
    == Warnings in the whole job
    #listing((18mm, 1fr), align: (right, left), ("Rows", "Warning"), data.warnings)
  ]

  #if data.notes != () [
    == How the input was read
    #list(..data.notes.map(typed.with(longest: 40)))
  ]

  #if data.setup != () [
    == Setup
    #text(font: "DejaVu Sans Mono", size: 7.5pt, data.setup.map(typed.with(longest: 60)).join(linebreak()))
  ]

  #if data.code_only_passes != () [
    = #data.code_only_title
    #notice[#data.code_only_warning The worst such joints:]
    #joints(data.code_only_passes)
  ]

  #if data.invalid_rows != () [
    = Invalid rows
    These rows were not checked.
    #if data.more_invalid_rows > 0 [There are #data.more_invalid_rows more, which the workbook lists.]
    #listing(
      (14mm, 36mm, 18mm, 1fr),
      align: (right, left, left, left),
      ("Row", "Mark", "Storey", "Why"),
      data.invalid_rows.map(row => (row.row, typed(row.mark), typed(row.storey, longest: 8), typed(row.message, longest: 40))),
    )
  ]

  #if data.sheets != () [
    = Calculation sheets, worst first
    #text(size: 8.5pt, listing(
      (11mm, 2.2fr, 1.1fr, auto, 17mm, 11mm),
      align: (right, left, left, left, right, right),
      ("Sheet", "Design", "Worst joint", "Verdict", "Utilisation", "Page"),
      data.sheets.enumerate(start: 1).map(((place, sheet)) => {
        let target = label("sheet-" + str(place))
        (
          str(place), typed(sheet.design), typed(sheet.mark) + if sheet.storey != "" [ (#typed(sheet.storey))],
          badge(sheet.tone, sheet.label) + for (tone, words) in sheet.others [ \ #v(0pt) #badge(tone, words)],
          sheet.utilisation, link(target, context locate(target).page()),
        )
      }),
    ))
  ]
]
