"""Write a study out: its tables in four formats, with the documents that explain them."""
