"""The compiled core: operations with their reverse passes, and the minimiser.

All of a program's numbers lie in one array, `memory`, and a *place* is an index in it. A program
is a list of steps, each of which applies one operation to some places and writes others. The
reverse pass walks the steps backwards over a second array, `adjoints`, which holds the objective's
derivative with respect to each place. Names that begin with `d_` are such derivatives.
"""
