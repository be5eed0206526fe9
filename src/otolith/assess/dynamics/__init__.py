"""The life of a fish population. Each equation is here once, and all else calls it.

The fit, the equilibrium, projections, the hindcast and simulated data use this same code. It can
serve them all because it is plain array arithmetic: given NumPy arrays it computes, given recorded
ones it adds steps to the model, and a function marked as a kernel can also be compiled.

| Module        | Has                                                              |
|---------------|------------------------------------------------------------------|
| `groups`      | Groups of fish, and ageing and moving between them               |
| `mortality`   | Survival, Baranov's equation and survivorship                    |
| `recruitment` | The stock-recruit curve, and deviations from it                  |
| `year`        | One year of a population, at a given F                           |
| `solving`     | F from a catch                                                   |
| `trajectory`  | Year after year                                                  |
| `equilibrium` | The stock under a constant F, and the F of each reference point  |
| `polishing`   | The last step of the searches for those                          |
| `observing`   | What a fleet or a survey sees, and random data about that        |
"""
