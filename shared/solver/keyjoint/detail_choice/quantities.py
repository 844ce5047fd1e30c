"""What a joint is made of, for an estimate."""

from keyjoint.joint_types.protocol import QUANTITIES as QUANTITIES

BASIS = (
    "Infill is the keys and the seam, with keys on both sides of a seam. A bar is as long as the seam plus "
    "bar_anchorage_mm on each side. With no anchorage given, only its length within the keys and the seam is weighed."
)
