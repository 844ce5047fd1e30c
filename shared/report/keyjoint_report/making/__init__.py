"""What the factory, the site and the checker get from a job's results, as tables that any format can set.

`gathering` makes one pass over the results. `bars`, `planks`, `site`, `alike` and `drawings` work from what it holds.
"""
