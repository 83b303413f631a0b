"""What the audit log can say of the analysis."""

from fieldwork.models.audit_event import AuditEvent, FreeText, KeptText, KeptTexts


class DataExported(AuditEvent):
    code = "data_exported"
    label = "Exported data"
    may_happen_in_an_archive = True

    raw: bool
    deidentified: bool
    format: KeptText

    def detail(self) -> str:
        return f"{self.kind_of_data()}, {self.format}"

    def kind_of_data(self) -> str:
        kind = "raw" if self.raw else "cleaned"
        if self.deidentified:
            kind += ", de-identified"
        return kind


class ModelFitted(AuditEvent):
    code = "model_fitted"
    label = "Fitted a model"
    text = "{flags}"
    may_happen_in_an_archive = True

    flags: KeptText


class StudyReportWritten(AuditEvent):
    code = "study_report_written"
    label = "Wrote the study report"
    may_happen_in_an_archive = True


class ValueSetSaved(AuditEvent):
    code = "value_set_saved"
    label = "Saved a value set"
    text = "{name}, version {version}"

    name: KeptText
    version: KeptText


class ValueSetDownloaded(AuditEvent):
    code = "value_set_downloaded"
    label = "Downloaded a file"
    text = "{file} ({value_set})"
    may_happen_in_an_archive = True

    file: KeptText
    value_set: KeptText


class FileScored(AuditEvent):
    code = "file_scored"
    label = "Scored a file"
    text = "{file}, with {value_set}"

    file: FreeText
    value_set: KeptText


class OwnFileRemoved(AuditEvent):
    code = "own_file_removed"
    label = "Removed a file and its results"
    text = "{file}"
    may_happen_in_an_archive = True

    file: FreeText


class WeightsRaked(AuditEvent):
    code = "weights_raked"
    label = "Set the weights"

    variables: KeptTexts
    lowest: float | None
    highest: float | None

    def detail(self) -> str:
        limits = []
        if self.lowest:
            limits.append(f"at least {self.lowest:g}")
        if self.highest:
            limits.append(f"at most {self.highest:g}")
        detail = f"Raked to {', '.join(self.variables)}"
        if limits:
            detail += f", and trimmed to {' and '.join(limits)}"
        return detail


class WeightsLoaded(AuditEvent):
    code = "weights_loaded"
    label = "Set the weights"
    text = "Loaded from {file}"

    file: FreeText


class WeightsRemoved(AuditEvent):
    code = "weights_removed"
    label = "Removed the weights"
