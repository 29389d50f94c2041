"""The second stage: from a file's grids to the block that has the jobs, its header and its direction.

`blocks` cuts the sheets up, `header_lines` and `roles` read each block's first lines as a header, `directions` picks
the best of them down or across, and `locate` picks the block.
"""
