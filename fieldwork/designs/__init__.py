"""Generate and assess experimental designs. No Django."""
