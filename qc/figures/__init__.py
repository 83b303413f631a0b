"""Every QC figure, from the dataset. Pages, PDFs and CSV files all show these tables. No Django."""
