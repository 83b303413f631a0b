"""Read an upload in another process while its page waits, so that no file can stall the server or fill its memory."""
