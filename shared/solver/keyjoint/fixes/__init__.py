"""Searching for a single change that makes all of a joint's load cases pass. Each joint type names its own changes."""
