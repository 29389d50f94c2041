"""The stage of the rows: it tells the jobs from totals, and from whatever is written below them.

`totals` judges the lines that have a label for a total, `sums` those that only add up others, and `judge` is the stage.
"""
