"""What to fit. Each option is declared once, in `catalogue.py`.

Nothing here imports NumPy or pandas, so that `evenpoint fit --help` starts quickly.
"""

from analysis.estimation.options.model import Model, as_flags

__all__ = ["Model", "as_flags"]
