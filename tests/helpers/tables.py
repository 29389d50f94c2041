"""Small tables that many tests vary, and what they hold. A bar in a table's text ends a line."""

JOHNSON = "Job,M1,M2|x,3,6|y,7,2|z,4,5"
TIMES = [(3, 6), (7, 2), (4, 5)]  # Johnson's order is 3 6, 4 5, 7 2; machine 2 ends them at 9, 14 and 16
ALONE = [((0, 0), [(a, b, 1)]) for a, b in TIMES]

JOBS = "family,job,a,b|pins,x,3,6|pins,y,7,2|rods,z,4,5"
JOBS_ON_M = JOBS.replace("a,b", "M1,M2")
SETUPS = "family,s1,s2|rods,2,1|pins,1,2"
STANDARD = "family,job,a,b,s1,s2|pins,x,3,6,1,2|pins,y,7,2,1,2|rods,z,4,5,2,1"
FAMILIES = [("pins", (1, 2), [(3, 6), (7, 2)]), ("rods", (2, 1), [(4, 5)])]
GROUPED = [((1, 2), [(3, 6, 1), (7, 2, 1)]), ((2, 1), [(4, 5, 1)])]
COUNTED = [((1, 2), [(3, 6, 2), (7, 2, 3)]), ((2, 1), [(4, 5, 4)])]
BY_TWENTIES = [((1, 2), [(3, 6, 20), (7, 2, 5)]), ((2, 1), [(4, 5, 20)])]
IN_SECONDS = [((60, 120), GROUPED[0][1]), ((120, 60), GROUPED[1][1])]

NAMED = "job,a,b|Frame,5,2|Lid,1,6|Axle,9,7|Hub,3,8"
NAMED_ALONE = [((0, 0), [(a, b, 1)]) for a, b in [(5, 2), (1, 6), (9, 7), (3, 8)]]


def beside(text, *cells):
    """The table with one more column."""
    return "|".join(f"{line},{cell}" for line, cell in zip(text.split("|"), cells, strict=True))


def operations(header, line):
    """The jobs of `NAMED`, each in this form."""
    return "|".join([header, *(line.format(*job.split(",")) for job in NAMED.split("|")[1:])])


def times(instance):
    return [(job.a, job.b) for family in instance.families for job in family.jobs]


def content(instance):
    return [(family.name, family.setup, [(job.a, job.b) for job in family.jobs]) for family in instance.families]


def numbers(instance):
    return [(family.setup, [(job.a, job.b, job.count) for job in family.jobs]) for family in instance.families]
