"""Files in: any schedule becomes one table of joints."""

from keyjoint_schedule import deprecated as deprecated
