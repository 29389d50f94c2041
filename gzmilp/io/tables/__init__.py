"""Tables: delimited text, workbooks, web pages, JSON records and data frames.

Every number in one is read, or is accounted for. `reader` lists the stages of reading. Each is a function from one
immutable value to the next, and none picks one of two readings: it adds a `Doubt`, and the file is refused with all
of them. `words` has every word that the stages know. `writing` goes the other way.
"""
