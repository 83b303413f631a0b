"""What a fit's job keeps of its report: what is printed, while the job's files hold the unrounded figures.

Every release's jobs must open, so a field keeps its name, and a new one has a default.
"""

from pydantic import BaseModel

from groundwork.documents.model import Layout, Table
from groundwork.documents.printed import Printed


class StoredTable(BaseModel):
    title: str
    how: str
    tables: list[Printed | None]
    look: Layout

    @classmethod
    def of(cls, table: Table) -> "StoredTable":
        return cls(title=table.title, how=table.how, tables=list(table.parts), look=table.layout)

    def as_block(self) -> Table:
        return Table(self.tables, self.title, self.how, self.look)


class ModelDetails(BaseModel):
    name: str
    options: str  # as flags
    errors: str  # how the standard errors were found
    counts: dict[str, int]
    notes: list[str]
    raw: bool
    misfit: str = ""
    further: list[StoredTable] = []
    robust_weights: Printed | None = None


class Flow(BaseModel):
    """The participant flow, which models with the same cleaning share."""

    models: list[str]
    table: Printed | None
    included: StoredTable | None = None


class BesidePublished(BaseModel):
    model: str
    summary: str
    nearest: Printed | None
    chart: str


class FitReport(BaseModel):
    models: list[ModelDetails] = []
    refused: list[str] = []  # why some models could not be fitted
    weights_warning: str = ""
    comparison: list[Printed | None]
    about_comparison: str = "AIC and BIC compare only within a likelihood group."
    coefficients: list[Printed | None] = []
    about_coefficients: str = "Disutilities against level 1, with standard errors in brackets."
    rescaled: list[Printed] = []  # only version 0.1.0 kept these apart from the coefficients
    steps: list[Printed] = []
    importance: StoredTable | None = None
    flows: list[Flow] = []
    charts: dict[str, str]  # each one's address, by its name in `charts_of`
    context: BesidePublished | None = None
    norms: list[Printed] = []
    known_groups: list[Printed] = []
