"""The one dataset behind QC, exports and models, and how to read it from files. No Django."""
