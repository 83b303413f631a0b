"""Quality control: figures, the review cycle, pages and reports. Internal."""
