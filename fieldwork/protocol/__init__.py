"""What an interview is: instrument, designs, randomisation, routing and replay. No Django."""
