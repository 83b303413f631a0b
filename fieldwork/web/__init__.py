"""The pages, the devices' API, their forms and their routes."""
