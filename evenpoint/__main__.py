from evenpoint.cli import main

main()
