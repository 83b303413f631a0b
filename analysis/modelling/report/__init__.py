"""The report that compares fits: `gathering` finds its figures, a job keeps them as `stored`, and `sections`
sets them out, for the job's page and for the PDF alike.
"""
