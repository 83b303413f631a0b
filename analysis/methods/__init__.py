"""From a user's file and options to each outcome method, for commands and pages alike. No Django."""
