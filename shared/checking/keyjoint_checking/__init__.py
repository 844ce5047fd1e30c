"""Checking and designing a schedule that has been read, and the shape of its results."""

from keyjoint_checking import deprecated as deprecated
