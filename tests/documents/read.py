"""Prints the state and the first target of each unit of a file, as translate-toolkit reads it. polib must agree."""

import sys

import polib
from translate.storage import factory

path = sys.argv[1]
units = [(unit.isfuzzy(), str(unit.target)) for unit in factory.getobject(path).units if not unit.isheader()]
if path.endswith(".po"):
    assert units == [(entry.fuzzy, entry.msgstr_plural.get(0, entry.msgstr)) for entry in polib.pofile(path)]
for is_fuzzy, target in units:
    print("fuzzy" if is_fuzzy else "finished", ascii(target))
