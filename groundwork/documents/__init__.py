"""What every chart and PDF shares."""
