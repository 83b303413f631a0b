"""The tables of fitted models, which the report of a comparison and the study report share. No Django."""
