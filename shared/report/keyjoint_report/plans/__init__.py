"""A plan of each storey, as SVG: the planks, what holds and loads them, and a mark for each joint."""
