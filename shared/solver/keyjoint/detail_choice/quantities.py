"""What a joint is made of, for an estimate."""

from keyjoint.joint_types.protocol import QUANTITIES as QUANTITIES

BASIS = (
    "Infill is the keys, a core's filled length and the seam, with keys on both sides of a seam, and no waste. A bar "
    "is as long as the seam plus its anchorage on each side; with none given, that is the length in which it yields. "
    "A hanger leg is hooked at both ends, 25 mm inside each face. A hook adds 10 diameters, or 13 above Ø16. Laps with "
    "the members' own bars, and welded cross wires, are not counted."
)
