"""Addresses as people type them. The rates are a judgement; nothing here uses the geocoder's own word lists."""

import re
import unicodedata
from random import Random
from typing import NamedTuple

from workbench.core.addresses import Address
from workbench.geocode.features import House

KEYBOARD = ("qwertzuiop", "asdfghjkl", "yxcvbnm")
FLATS = ("Whg. {}", "Wohnung {}", "Top {}", "{}. OG", "{}. Stock", "Apt {}", "Flat {}", "App. {}")
LAYOUTS = {
    "{street} {number}, {postcode} {town}": 40,
    "{street} {number} {postcode} {town}": 12,
    "{street} {number}, {town}": 16,
    "{street} {number} {town}": 5,
    "{number} {street}, {town} {postcode}": 6,
    "{number} {street}, {town}": 5,
    "{postcode} {town}, {street} {number}": 6,
    "{town}, {street} {number}": 3,
    "{street} {number}, {postcode}": 4,
    "{street} {number}": 3,
}


class Country(NamedTuple):
    name: str
    prefix: str
    """Written before postcodes."""


def respell(house: House, random: Random, country: Country, *, always_place: bool = False) -> Address:
    """Apply each change independently, so that most addresses get several."""

    def sometimes(share: float) -> bool:
        return random.random() < share

    street, number, postcode, town = house.street, house.number, house.postcode, house.town
    if sometimes(0.45):
        street = re.sub(r"(?<=[Ss]tr)a(ss|ß)e\b", random.choice((".", ".", "")), street)
        street = re.sub(r"(?<=[Pp]l)atz\b", ".", street).replace("Sankt ", "St. ")
    elif sometimes(0.2):
        street = street.replace("strasse", "straße") if "strasse" in street else street.replace("ß", "ss")
    if sometimes(0.1):
        street = _respace(street)
    if sometimes(0.03):
        street = re.sub(r"^(Im|Am|In der|Auf) ", "", street)
    if sometimes(0.4):
        drop_accents = random.choice((_transliterate, _strip_accents))
        street, town = drop_accents(street), drop_accents(town)
    if sometimes(0.15):
        street = _slip(street, random)
        if sometimes(0.1):
            street = _slip(street, random)
    if sometimes(0.1) and "-" in town:
        town = random.choice(town.split("-"))
    if sometimes(0.04):
        town = _slip(town, random)
    if postcode and sometimes(0.01):
        postcode = postcode[:-1] + random.choice("0123456789")
    if postcode and sometimes(0.1):
        postcode = f"{country.prefix}-{postcode}"
    if sometimes(0.3):
        number = re.sub(r"(?<=\d) ?([a-zA-Z])$", lambda letter: random.choice(("", " ")) + letter[1].upper(), number)
    flat = random.choice(FLATS).format(random.randint(1, 9)) if sometimes(0.12) else ""

    if sometimes(0.25):
        parts = (street, f"{number} {flat}") if sometimes(0.5) else (f"{street} {number} {flat}", "")
        address = Address(*parts, postcode, town)
    else:
        layout = random.choices(list(LAYOUTS), list(LAYOUTS.values()))[0]
        if always_place and layout == "{street} {number}":
            layout += ", {town}"
        if flat:
            leads = layout.startswith("{number}")
            layout = f"{flat}, {layout}" if leads else layout.replace("{number}", "{number}, " + flat)
        line = layout.format(street=street, number=number, postcode=postcode, town=town)
        if sometimes(0.08):
            line += f", {country.name}"
        if sometimes(0.05):
            line = line.replace(", ", ",").replace(". ", ".")
        address = Address(line.replace(" ", "  ", 1) + " " if sometimes(0.05) else line)
    case = random.choices((str, str.lower, str.upper), (75, 17, 8))[0]
    return Address(*map(case, address))


def _respace(street: str) -> str:
    if " " in street or "-" in street:
        return street.translate(str.maketrans(" -", "- "))
    return re.sub(r"(?<=...)(str|weg|gasse|platz|katu)", lambda kind: f" {kind[1].title()}", street)


def _transliterate(text: str) -> str:
    return text.translate(str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue", "ß": "ss"}))


def _strip_accents(text: str) -> str:
    return "".join(letter for letter in unicodedata.normalize("NFD", text) if not unicodedata.combining(letter))


def _slip(text: str, random: Random) -> str:
    """Drop, double, swap or miss a letter, anywhere in the text and however short it is."""
    letters = [at for at, letter in enumerate(text) if letter.isalpha()]
    if not letters:
        return text
    at = random.choice(letters)
    letter, rest = text[at], text[at + 1 :]
    row = next((row for row in KEYBOARD if letter.lower() in row), "aeiou")
    column = max(row.find(letter.lower()), 0)
    neighbour = random.choice(row[max(column - 1, 0) : column] + row[column + 1 : column + 2])
    return text[:at] + random.choice((rest, letter * 2 + rest, rest[:1] + letter + rest[1:], neighbour + rest))
