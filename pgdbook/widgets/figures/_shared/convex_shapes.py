"""The convex sets that the figures about projection offer, in one view."""

from pgdlib.sets import Box, L2Ball, ParabolaAndLine

VIEW = ((-4.0, 3.0), (-0.7, 4.7))
SETS = {
    "disc": L2Ball(1.5, (-0.5, 2)),
    "square": Box((-1.8, 0.7), (0.8, 3.3)),
    "parabola": ParabolaAndLine(),
}
NAMES = {"disc": "disc", "square": "square", "parabola": "parabola and line"}
