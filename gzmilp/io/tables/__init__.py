"""Tables: CSV, TSV, xlsx and data frames.

`delimited`, `workbook` and `frame` each give a `Sheet`. `locate` finds the `Table` on it, and `instances` or
`schedules` gives that table its meaning. `writing` goes the other way.
"""
