from analysis.outcomes.shared.fields import choice_field, text_field
from analysis.outcomes.shared.forms import MethodForm
from analysis.outcomes.summary_score.method import SUMMARY_SCORE


class SummaryScoreForm(MethodForm):
    outcome_method = SUMMARY_SCORE
    title = "Derived score"
    needs = "patients' own health states; an experimental 0–100 score"
    role_labels = {"vas": "Own health, 0 to 100"}
    lists = ("factors",)
    takes_a_value_set = False

    method = choice_field(
        "Derive it from",
        {"irt": "IRT, one factor", "mirt": "IRT, several factors", "ratings": "Rating scales"},
    )
    factors = text_field("Factors", "For several, such as body=mo+sc+ua, pain=pd+hurt, mood=ad+sad")
    levels = text_field("Worst state", "For IRT with another instrument, such as 33333")
    reversed = choice_field(
        "Drop reversed raters by", {"mild": "The mild rule", "strong": "The strong rule", "none": "No rule"}
    )
