"""Units of length."""

METRES_PER_FOOT = 0.3048
METRES_IN = (
    dict.fromkeys(("m", "meter", "meters", "metre", "metres"), 1.0)
    | dict.fromkeys(("ft", "feet", "foot", "us survey foot"), METRES_PER_FOOT)  # they differ by 2 parts in a million
    | {"cm": 0.01, "mm": 0.001}
)
