"""The `[interview]` table of each variant of the protocol, and protocols that are quick to conduct."""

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
    "thirty_years": {"ctto_years": 30},
    "dce_first": {"order": "dce_first"},
    "interval_moves": {"interval_moves": 3},
    "interval_circling": {"interval_circling": True},
}
SHORT_DESIGN = {"ctto": ["21111 33333 55555"], "dce": ["21345/33211 55211/35554"]}
SHORT = {"interview": {"practice_states": []}, "design": SHORT_DESIGN, "languages": {"en": {}, "ar": {}}}
OWN_QUESTIONS = {
    "questions": [
        {"name": "smokes", "kind": "choice", "options": ["yes", "no"], "screening": True},
        {
            "name": "what",
            "kind": "several",
            "options": ["pipe", "cigars", "other"],
            "other": "other",
            "only_if": {"question": "smokes", "answers": ["yes"]},
        },
        {
            "name": "liking",
            "kind": "rating",
            "min": 0,
            "max": 10,
            "only_if": {"question": "what", "answers": ["pipe", "cigars"]},
        },
    ],
    "languages": {
        "en": {
            "questions": {
                "smokes": {"label": "Do you smoke?", "options": {"yes": "Yes", "no": "No"}},
                "what": {
                    "label": "What do you smoke?",
                    "options": {"pipe": "A pipe", "cigars": "Cigars", "other": "Other, namely"},
                },
                "liking": {
                    "label": "How do you like it?",
                    "options": {"low": "Not at all", "high": "Very much"},
                },
            }
        }
    },
}
EVERY_SCREEN = SHORT | {
    "interview": {
        "ranking": "sort",
        "dce_dead": True,
        "interval_circling": True,
        "practice_states": ["21121"],
    }
}
SELF_COMPLETED = SHORT | {
    "lowest_age": 18,
    "interview": {"tasks": "dce", "self_completed": True, "dominance_checks": 3},
}
