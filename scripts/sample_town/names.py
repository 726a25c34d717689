"""Invented names for streets and people."""

from itertools import product
from random import Random


def _words(text: str) -> list[str]:
    return text.split()


_STEMS = _words("""
    Acorn Almond Anvil Apple Ash Aspen Badger Bakers Barley Beech Birch Bluebell Bracken Bramble Brewery Briar Bunting
    Buttercup Campion Cedar Chandlers Chapel Cherry Chestnut Clover Coopers Copper Cowslip Curlew Cypress Daisy Damson
    Dovecote Elder Elm Falcon Fennel Finch Flint Forge Foxglove Garden Glebe Gorse Granary Harvest Hawthorn Hazel
    Heather Heron Holly Ivy Jasmine Juniper Kestrel Kingfisher Lantern Lapwing Larch Laurel Lavender Lilac Linden
    Linnet Magpie Mallard Malthouse Manor Maple Marigold Masons Meadow Mulberry Myrtle Oak Osprey Paddock Partridge
    Pear Pine Plover Poplar Poppy Potters Primrose Priory Quince Raven Robin Rosemary Rowan Saddlers Saffron School
    Sorrel Sparrow Spinney Spruce Starling Swallow Sycamore Tanners Teasel Thistle Thyme Violet Walnut Willow Yarrow Yew
""")
_ENDINGS = {
    "grid": ("Street", "Terrace", "Row"),
    "through": ("Road", "Avenue", "Drive", "Way"),
    "crescent": ("Crescent", "Gardens"),
    "close": ("Close", "Court", "Grove", "Place", "Mews"),
}
_GIVEN_NAMES = _words("""
    Ada Amir Bea Bruno Cleo Dara Dev Elif Emil Farah Finn Greta Hana Hugo Ines Ivo Jun Kai Kofi Lena Luis Mei Milo Nia
    Noor Olga Omar Pia Ravi Rosa Sami Tess Theo Uma Vera Wim Yara Zane
""")
_SURNAME_STARTS = _words("Bumble Cobble Dimple Fiddle Maple Noodle Pebble Puddle Tangle Thimble Tumble Waffle")
_SURNAME_ENDS = _words("berry boots bottle patch snap whistle wink")


def street_names(rng: Random) -> dict[str, list[str]]:
    """A shuffled stock of distinct names for each kind of street."""
    stock = {kind: [" ".join(words) for words in product(_STEMS, endings)] for kind, endings in _ENDINGS.items()}
    for names in stock.values():
        rng.shuffle(names)
    return stock


def person_names(count: int, rng: Random) -> list[str]:
    everyone = product(_GIVEN_NAMES, _SURNAME_STARTS, _SURNAME_ENDS)
    return rng.sample([f"{given} {start}{end}" for given, start, end in everyone], count)
