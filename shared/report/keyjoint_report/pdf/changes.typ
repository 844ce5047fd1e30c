// What changed between two revisions.

#import "style.typ": *

#show: paper.with("Keyed joints: changes")

#let side(each) = if each == none [–] else [
  #badge(each.tone, each.verdict) #typed(each.detail) \
  #typed(each.forces)
  #if each.load_case != "" [\ #text(size: 7.5pt, fill: grey, typed(each.load_case))]
]

#cover[Keyed joints: changes]
#grid(columns: (12mm, 1fr), row-gutter: 5pt, ..("From", "To").zip(data.revisions).map(((name, words)) => (strong(name), typed(words, longest: 40))).flatten())
#banner(data.tone, text(size: 12pt, weight: "bold")[Now: #data.outcome])
#if data.locked != none { banner("fail", text(size: 10.5pt, weight: "bold", typed(data.locked, longest: 40))) }
Joints: #data.counts. Each is shown at its governing load case. V and Vh are the shears, N the compression and M the moment.
#if data.remarks != () { list(..data.remarks.map(typed.with(longest: 40))) }

#for svg in data.plans { picture(svg) }

#for (title, joints) in data.lists [
  = #title
  #text(size: 8.5pt, listing(
    (28mm, 1fr, 1fr, 1.2fr),
    ("Joint", "Before", "Now", "Inputs that changed"),
    joints.map(joint => (
      typed(joint.name) + if joint.is_locked [\ *Locked*],
      ..joint.sides.map(side),
      [#joint.inputs.map(typed.with(longest: 24)).join(linebreak())],
    )),
  ))
]
