// One picture alone, for a format that takes no SVG.

#set page(width: auto, height: auto, margin: 0pt)
#image(bytes(sys.inputs.data), format: "svg")
