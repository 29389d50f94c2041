"""The stage of the units: from cells to times, each for one piece and all in one unit.

`numbers` settles the decimal mark, `unit_columns` finds units that stand beside the times, and `amounts` reads one
column. `pieces` asks how many pieces a time is for, and `convert` is the stage itself.
"""
