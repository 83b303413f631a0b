"""An invented instrument of nine dimensions, as a researcher's spreadsheet has it."""

NAMES = [
    "Seeing",
    "Hearing",
    "Getting about",
    "Daily chores",
    "Sleep",
    "Tiredness",
    "Loneliness",
    "Worry",
    "Sore joints",
]
SEVERITIES = ["no trouble", "a little trouble", "some trouble", "much trouble", "great trouble"]
NINE = {name: [f"{name} gives me {severity}" for severity in SEVERITIES] for name in NAMES}


def a_row_for_each_level(instrument=NINE):
    rows = [
        f"{name},{level},{text}" for name, texts in instrument.items() for level, text in enumerate(texts, 1)
    ]
    return "\n".join(["Dimension,Level,Text", *rows])
