#import "style.typ": *
#import "front.typ": first-page, notes-pages
#import "floor.typ": floor-pages
#import "factory.typ": all-joints, making-pages
#import "sheet.typ": sheet-pages

#show: paper.with("Keyed joints: calculation report")

#first-page
#pagebreak()
#notes-pages
#all-joints
#floor-pages
#making-pages
#for (place, sheet) in data.sheets.enumerate(start: 1) { sheet-pages(place, sheet) }
