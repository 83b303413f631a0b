from analysis.outcomes.scoring.method import SCORING
from analysis.outcomes.shared.forms import MethodForm


class ScoringForm(MethodForm):
    outcome_method = SCORING
    title = "Scoring"
    needs = "health states; you get the file back with their values"
    takes_ranges = False
