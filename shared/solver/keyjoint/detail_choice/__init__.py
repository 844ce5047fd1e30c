"""Giving each joint one of a few details, so that all pass at the least cost (docs/design.md).

`pairs` judges every joint with every detail, and may do so chunk by chunk. `choosing` then makes the one choice for
the whole building, by the `search`, and gives its `account`. `whole_design` does both, for the library.
"""
