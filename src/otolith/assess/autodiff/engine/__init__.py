"""The compiled core: operations with their reverse passes, and the search for a minimum.

All of a model's numbers lie in one array, `cells`. A model is a list of steps, each of which
applies one operation to some cells and writes others. The reverse pass walks the steps
backwards over a second array, `adjoints`, which holds the objective's derivative with respect
to each cell. Names that begin with `d_` are such derivatives.
"""
