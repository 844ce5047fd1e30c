"""Where a building's elements meet or rest on each other. Plain geometry, in metres; it needs the extra `ifc`."""
