"""Write the sample town's files: python -m scripts.sample_town"""

import argparse
from pathlib import Path

from scripts.sample_town.files import DEFAULT_SEED, generate_files


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m scripts.sample_town", description="Generate the sample town.")
    parser.add_argument("--seed", type=int, default=DEFAULT_SEED)
    parser.add_argument("--out", type=Path, default=Path(__file__).parents[2] / "data", help="folder (default: data)")
    options = parser.parse_args()
    options.out.mkdir(parents=True, exist_ok=True)
    for name, content in generate_files(seed=options.seed).items():
        (options.out / name).write_bytes(content)
        print(f"{options.out / name}: {len(content):,} bytes")


if __name__ == "__main__":
    main()
