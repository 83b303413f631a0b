"""The public functions. Import them from `evenpoint`; `docs/researchers.md` describes them."""

from evenpoint._api.fitting import fit, read_dataset
from evenpoint._api.scoring import mid, score, value_set, value_sets
from groundwork.errors import InputError

__all__ = ["InputError", "fit", "mid", "read_dataset", "score", "value_set", "value_sets"]
