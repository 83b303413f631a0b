"""What is read from the database, for actions, jobs and pages alike. Nothing here writes."""
