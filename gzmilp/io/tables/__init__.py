"""Tables: delimited text, workbooks and data frames. Every number in one is read, or is accounted for.

`delimited`, `workbook` and `frame` give sheets, and `blocks` cuts them up. `locate` finds the jobs in one block,
`joins` adds the columns of others by name, and `settings` their loose lines. `amounts` reads the times, `rows` tells
jobs from totals, and `families` finds the lines that speak for a family. `absences` asks whether anything left over
could supply what the table lacks. No step picks one of two readings: it puts a question to the `Account`, and
`instances` refuses the file with all of them. `writing` goes the other way.
"""
