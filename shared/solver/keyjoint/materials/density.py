"""Lightweight concrete, after EN 1992-1-1:2004, section 11. Densities are oven-dry, in kg/m3."""

from keyjoint.arrays import Floats

# Concrete is lightweight up to the first, and may be called normal from the second.
HEAVIEST_LIGHTWEIGHT, LIGHTEST_NORMAL = 2200.0, 2000.0
USUAL_LIGHTWEIGHT = 1400.0
LIGHTWEIGHT_ALPHA = 0.85  # the recommended alpha_lcc and alpha_lct of 11.3.5
DENSITY_RANGE = (800, 2_800)


def lightweight_factor(density: Floats) -> Floats:
    """eta1 of EN 1992-1-1:2004, eq. 11.1. It is 1 at HEAVIEST_LIGHTWEIGHT, which stands for normal aggregate."""
    return 0.4 + 0.6 * density / HEAVIEST_LIGHTWEIGHT
