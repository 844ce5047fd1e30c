"""From strengths to verdicts, warnings and governing cases."""
