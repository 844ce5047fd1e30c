"""The search for a design as release 0.2 had it. It builds its whole programme, however large that is."""
