"""What knows nothing of valuation: users' files, charts and PDFs, errors, phrases and the like. Internal."""
