"""Known-groups validity: do groups that should differ have different values?"""
