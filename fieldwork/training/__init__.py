"""The simulated respondents whom a trainee interviews, how their answers were recorded, and clearance. No Django."""
