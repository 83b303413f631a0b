"""What a trainee is told about their training interviews, and the quiz."""
