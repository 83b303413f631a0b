"""What a model declares about the respondents' data in its rows. A withdrawal erases by these declarations.

Every model has one, as `personal_data`, and a test fails for a model or a stored file that has not said.
Staff's own names and devices are no respondent's data.
"""

from dataclasses import dataclass

from django.apps import apps
from django.db.models import Model

from fieldwork.protocol.retention import Kept


@dataclass(frozen=True, kw_only=True)
class PersonalData:
    # Its rows have a field `interview`, and are deleted when that respondent withdraws.
    belongs_to_an_interview: bool = False
    # Fields with words that were typed or quoted, or parts of JSON fields, such as "weighting.origin".
    # A text there that names the person is erased.
    free_text: tuple[str, ...] = ()
    path_to_study: str = "study"  # the lookup by which a study's free text is found
    # For anything else: the dotted path of a function that takes the Withdrawal.
    erased_by: str = ""
    stored_files: tuple[str, ...] = ()  # its file fields, whose files that function deletes
    kept_as: Kept | None = None  # its rows belong to interviews, and go when that part is erased


NO_PERSONAL_DATA = PersonalData()
OF_AN_INTERVIEW = PersonalData(belongs_to_an_interview=True)


def declared_models() -> dict[type[Model], PersonalData]:
    """Django's own models declare nothing, and hold nothing of respondents."""
    return {model: model.personal_data for model in apps.get_models() if hasattr(model, "personal_data")}
