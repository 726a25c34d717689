"""What turns distance and spaces into CO2 and money."""

from dataclasses import dataclass

from workbench.core.errors import InputError
from workbench.core.geo import METRES_PER_MILE
from workbench.core.rules import checked_number

# Emission Factors Hub 2025, passenger car: 0.297 kg a vehicle-mile.
EPA_CO2_KG_PER_KM, EPA_SOURCE = 0.297 * 1000 / METRES_PER_MILE, "US EPA 2025"
IRS_COST_PER_KM = 0.76 * 1000 / METRES_PER_MILE
IRS_SOURCE = "US IRS mileage rate from July 2026, which includes owning the car and so overstates cash saved"


@dataclass(frozen=True, kw_only=True)
class Factors:
    """Each factor is shown with its source. One changed without a new source is shown as your own."""

    co2_kg_per_km: float = EPA_CO2_KG_PER_KM
    """Exhaust CO2 of one car, however many people it carries."""
    co2_source: str = EPA_SOURCE
    cost_per_km: float = IRS_COST_PER_KM
    cost_source: str = IRS_SOURCE
    currency: str = "$"
    space_cost_a_year: float = 0
    """Of one parking space. With 0, parking is not costed."""
    days_a_year: float = 230
    bus_multiple: float = 2
    """The CO2 and cost of a vehicle with more than eight seats, as a multiple of a car's. An assumption."""
    driver_cost_an_hour: float = 0
    """Of a shuttle's or an on-demand vehicle's driver, while driving. With 0, drivers are not costed."""

    def __post_init__(self) -> None:
        for name, words, most in (
            ("co2_kg_per_km", "The CO2 in kg a km", 5),
            ("cost_per_km", "The cost of a km", 1e6),
            ("space_cost_a_year", "The yearly cost of a space", 1e9),
            ("days_a_year", "The days a year", 366),
            ("bus_multiple", "The multiple for a bus", 50),
            ("driver_cost_an_hour", "The hourly cost of a driver", 1e6),
        ):
            object.__setattr__(self, name, checked_number(getattr(self, name), words, 0, most))
        for name in ("co2_source", "cost_source", "currency"):
            if not isinstance(getattr(self, name), str) or not getattr(self, name).strip():
                raise InputError(f"The factors need a {name.replace('_', ' ')}. Give it in a few words.")
        if self.co2_source == EPA_SOURCE and self.co2_kg_per_km != EPA_CO2_KG_PER_KM:
            object.__setattr__(self, "co2_source", "own factor")
        if self.cost_source == IRS_SOURCE and (self.cost_per_km != IRS_COST_PER_KM or self.currency != "$"):
            object.__setattr__(self, "cost_source", "own factor")

    def co2_kg(self, metres: float) -> float:
        return metres / 1000 * self.co2_kg_per_km

    def driving_cost(self, metres: float, paid_hours: float = 0) -> float:
        return metres / 1000 * self.cost_per_km + paid_hours * self.driver_cost_an_hour


def checked_factors(factors: Factors) -> Factors:
    if not isinstance(factors, Factors):
        raise InputError("The factors must be a Factors, such as Factors(cost_per_km=0.2, currency='€').")
    return factors


DEFAULT_FACTORS = Factors()
