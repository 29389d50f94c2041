"""The stage of what was left unread. A role is taken to be absent only if nothing in the file could fill it.

`spare` describes the unread columns and `strays` the numbers outside the tables. `absences` asks about setups, families
and quantities, and `rules` about plant rules. `notes` says how the table was read.
"""
