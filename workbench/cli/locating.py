"""The options that say where addresses are looked up."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from workbench.cli.terminal import say
from workbench.core.errors import InputError
from workbench.geocode.online import CensusGeocoder, NominatimGeocoder, PhotonGeocoder
from workbench.study.address_book import AddressBook
from workbench.tables import open_table


def _option(text: str, *names: str, **more: Any) -> Any:
    return Option(*names, help=text, rich_help_panel="Addresses (offline, unless you name a service)", **more)


@dataclass(frozen=True)
class LocatingOptions:
    addresses: Annotated[
        Path | None, _option("An OpenStreetMap file to find addresses in.", show_default="the road file")
    ] = None
    postcodes: Annotated[Path | None, _option("A table of postcode, latitude, longitude.")] = None
    census: Annotated[bool, _option("Send the addresses not found to the US Census Bureau.", "--census")] = False
    nominatim: Annotated[str | None, _option("Send them to your own Nominatim server.", metavar="URL")] = None
    photon: Annotated[str | None, _option("Send them to your own Photon server.", metavar="URL")] = None

    def address_book(self, road_file: Path | None) -> AddressBook:
        osm_file = self.addresses or (None if road_file and road_file.suffix.lower() == ".graphml" else road_file)
        return AddressBook(osm_file, open_table(self.postcodes) if self.postcodes else None)

    def completed(self, addresses: AddressBook, read: Callable[[AddressBook], object]) -> AddressBook:
        """Ask the service that was named, if any, about the addresses that `read` needs and the map cannot place."""
        services = [
            *([CensusGeocoder()] if self.census else []),
            *([NominatimGeocoder(self.nominatim)] if self.nominatim else []),
            *([PhotonGeocoder(self.photon)] if self.photon else []),
        ]
        if len(services) > 1:
            raise InputError("--census, --nominatim and --photon each name a service. Keep one of them.")
        if not services:
            return addresses
        say(services[0].disclosure, error=True)
        read(addresses)
        return addresses.with_help_of(services[0])
