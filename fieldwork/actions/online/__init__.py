"""What an online respondent does, and how a manager opens the way for them."""
