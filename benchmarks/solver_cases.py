"""The rows of the solver benchmark."""

from dataclasses import dataclass

SMALL = [f"area-100{letter}" for letter in "abcd"]


@dataclass(frozen=True)
class Row:
    case: str
    time_limit: float
    required: str
    method: str = "auto"
    seats: int = 4
    cluster_size: int | None = None

    @property
    def name(self) -> str:
        method = f"/{self.method}/K{self.seats}" if self.method != "auto" else ""
        return self.case + method + (f"/N{self.cluster_size}" if self.cluster_size else "")

    @property
    def has_baselines(self) -> bool:
        # They prove nothing unless every route can be listed, which shortcuts prevent.
        return self.name == self.case and not self.case.startswith("valhalla")


GENERATED_ROWS = [Row("generated-100", 3, ""), Row("generated-400", 30, ""), Row("generated-2200", 60, "")]
REFERENCE_ROWS = [
    *(Row(case, 3, "cars and metres proved") for case in SMALL),
    *(Row(f"area-200{letter}", 20, f"{cars} cars, proved") for letter, cars in zip("abc", (74, 88, 96), strict=True)),
    Row("area-400a", 30, "≤ 170 cars, metres within 0.5% of 1,719,405"),
    Row("area-400b", 30, "cars proved"),
    Row("area-400c", 30, "cars proved"),
    Row("valhalla-400", 30, "a bound within a few cars, despite shortcuts"),
    Row("city-2200", 60, "cars within 1% and metres within 3% of their bounds, 2 GB"),
    Row("one-shift-1000", 60, "≤ 300 cars, 4 GB"),
    Row("city-9000", 10, "≤ 2,650 cars, bound ≥ 2,450"),
    Row("city-9000", 10, "", cluster_size=400),
    Row("wuerzburg", 60, "a valid plan and bound, 8 GB"),
    Row("porto-alegre-22000", 300, "within 3% of its bound, 4 GB"),
    *(
        Row(case, 60, required, method, seats)
        for case in SMALL
        for seats in (4, 8)
        for method, required in (("enumerate", ""), ("branch-and-price", "the optimum of enumerate"))
    ),
]
ROWS = GENERATED_ROWS + REFERENCE_ROWS
