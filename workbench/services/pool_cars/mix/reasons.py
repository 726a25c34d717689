"""Why a booking is refused: what stands in its way, with the rest of the plan as it is."""

from workbench.services.pool_cars.mix.case import REFUSED, Case
from workbench.services.pool_cars.mix.ledger import car_counts, spaces_needed
from workbench.services.pool_cars.mix.search import GAP, SolvedMix


def refusal_reasons(case: Case, plan: SolvedMix) -> list[str]:
    """Empty for a booking that is accepted."""
    bookings, types, (fleet, ledger, _) = case.bookings, case.types, plan
    staying, unbooked = car_counts(case, fleet)
    full = spaces_needed(fleet, staying) >= case.spaces
    verdict = "would not pay" if plan.within(GAP) else "was not found to pay before the search ended"
    if case.space_costs.any():
        verdict += ", with its parking"

    def reason(booking: int) -> str:
        origin, destination, start, _, metres, value, suits = (each[booking] for each in bookings)
        price, km = types.price[suits].min(), metres / 1000
        if price > case.budget:
            return "Every car that suits it costs more than the budget."
        if value <= km * types.cost_per_km[suits].min():
            return "It is worth no more than it costs to drive."
        free = suits & (unbooked[origin, start] > 0)
        if ledger.co2_kg + km * types.co2_kg_per_km[free if free.any() else suits].min() > case.co2_cap_kg:
            return "It would break the CO₂ cap."
        if free.any():
            if origin != destination and full[destination]:
                return "A car is free, but it is needed later or would find no space where it is returned."
            return f"A car is free, but it is needed later, and replacing it or bringing it back {verdict}."
        if ledger.spent + price > case.budget:
            return "No car that suits it is free there, and the budget does not buy another."
        if full[origin] or full[destination]:
            return "No car that suits it is free there, and the parking is full at some time of the day."
        return f"No car that suits it is free there, and buying or bringing one {verdict}."

    return [reason(booking) if kind == REFUSED else "" for booking, kind in enumerate(fleet.served_by)]
