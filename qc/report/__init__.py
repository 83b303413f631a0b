"""The QC report and the feedback sheets: charts, tables and PDFs."""
