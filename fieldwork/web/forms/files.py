"""Fields in which a user says how their file is written."""

from typing import Any

from django import forms

from groundwork.forms import uploaded

ENCODINGS = [
    ("", "Detect it"),
    ("windows-1250", "Central European"),
    ("windows-1251", "Cyrillic"),
    ("windows-1252", "Western European"),
    ("windows-1253", "Greek"),
    ("windows-1254", "Turkish"),
    ("windows-1255", "Hebrew"),
    ("windows-1257", "Baltic"),
    ("cp874", "Thai"),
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


class FileForm(forms.Form):
    """For files that are read at once. It asks for their encoding, and gives each as a Source."""

    def __init__(self, *given: Any, **named: Any) -> None:
        super().__init__(*given, **named)
        self._file_fields = [
            name for name, field in self.fields.items() if isinstance(field, forms.FileField)
        ]
        order = list(self.fields)
        order.insert(order.index(self._file_fields[-1]) + 1, "encoding")
        self.fields["encoding"] = encoding_field()
        self.order_fields(order)

    def clean(self) -> None:
        encoding = self.cleaned_data.pop("encoding", "")
        for name in self._file_fields:
            given = self.cleaned_data.get(name)
            if isinstance(given, list):
                self.cleaned_data[name] = [uploaded(file, encoding) for file in given]
            elif given:
                self.cleaned_data[name] = uploaded(given, encoding)


def missing_codes_field() -> forms.Field:
    return forms.CharField(label="Codes that mean missing", required=False, help_text="Such as -99, 999")


def level_names_field() -> forms.Field:
    return forms.CharField(
        label="Names of the levels",
        required=False,
        help_text="Best first, unless they are 1, 2, 3… or English words. Such as 0, 1, 2, 3, 4",
    )
