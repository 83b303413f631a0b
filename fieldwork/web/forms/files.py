"""Fields in which a user says how their file is written."""

from django import forms

ENCODINGS = [
    ("", "Detect it"),
    ("windows-1250", "Central European"),
    ("windows-1251", "Cyrillic"),
    ("windows-1252", "Western European"),
    ("windows-1256", "Arabic"),
    ("gb18030", "Simplified Chinese"),
    ("big5", "Traditional Chinese"),
    ("cp932", "Japanese"),
    ("cp949", "Korean"),
]


def sheet_field() -> forms.Field:
    return forms.CharField(
        required=False, max_length=60, help_text="Only for a workbook with several sheets."
    )


def encoding_field() -> forms.Field:
    return forms.ChoiceField(label="Text encoding", choices=ENCODINGS, required=False)


def missing_codes_field() -> forms.Field:
    return forms.CharField(label="Codes that mean missing", required=False, help_text="Such as -99, 999")


def level_names_field() -> forms.Field:
    return forms.CharField(
        label="Names of the levels",
        required=False,
        help_text="Best first, unless they are 1, 2, 3… or English words. Such as 0, 1, 2, 3, 4",
    )
