"""The optional cleaning rules, in the order in which they run."""

RULE_NAMES = {
    "positive_slope": "Values rise as health gets worse",
    "all_zero": "Every value is 0",
    "one_value": "One value throughout",
    "one_value_except_non_traders": "One value throughout, unless it is 1",
    "worst_at_one": "The worst state is valued 1",
    "narrow_range": "Under 10% of the scale is used",
    "one_sided_choices": "Choices always on one side",
}
