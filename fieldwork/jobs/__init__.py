"""Long work, run by Celery workers. A job is a row that one worker at a time holds a lease on."""
