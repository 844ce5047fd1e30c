"""Keys alone. The other types that have keys build on this one."""

from keyjoint.joint_types.key.keyed_type import KeysAlone

JOINT_TYPE = KeysAlone()
