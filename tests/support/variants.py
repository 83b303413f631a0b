"""The `[interview]` table of each variant of the protocol."""

VARIANTS = {
    "v1_0": {"version": "1.0"},
    "v1_1": {"version": "1.1"},
    "v2_0": {"version": "2.0"},
    "standard": {},
    "ctto_only": {"tasks": "ctto"},
    "dce_only": {"tasks": "dce"},
    "ranking": {"ranking": "rank"},
    "sorting": {"ranking": "sort"},
    "dce_dead": {"dce_dead": True},
    "lead_time": {"tto": "lead_time"},
    "interval_moves": {"interval_moves": 3},
    "interval_circling": {"interval_circling": True},
}
