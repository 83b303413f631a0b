"""The optional cleaning rules of all the tables, in the order in which they run."""

from fieldwork.dataset.schema import RESPONSES

RULE_NAMES = {rule.name: rule.description for table in RESPONSES for rule in table.cleaning.optional}
