"""What a joint is made of, for an estimate."""

from keyjoint.joint_types.protocol import QUANTITIES as QUANTITIES

BASIS = (
    "Infill is the keys, a core's filled length and the seam, with keys on both sides of a seam. A key's bar or a loop "
    "is as long as the seam plus its anchorage on each side. With no anchorage known, only its length within the keys "
    "and the seam is weighed. Hangers and the bars for a moment are not weighed."
)
