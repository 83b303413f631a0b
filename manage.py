#!/usr/bin/env python
from evenpoint.cli import main

if __name__ == "__main__":
    main()
