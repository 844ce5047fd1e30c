"""The cheapest choice of details within the limits. It knows costs and groups, and nothing of joints.

`reducing` makes the `problem` small. `searcher` starts from the design of `quick`, and lets the integer `programme`
prove or better it, in a `child` process unless that takes only a moment.
"""
