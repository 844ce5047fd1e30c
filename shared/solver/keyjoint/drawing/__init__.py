"""Pictures to scale, as SVG. A joint type draws itself with these."""
