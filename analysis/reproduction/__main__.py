"""Write the tables of the reproduction pages in docs/ from the summary of our runs.

python -m analysis.reproduction            from analysis/data/reproduction.parquet as it is
python -m analysis.reproduction --run      first make what is missing of jobs/reproduction/
"""

import argparse
from pathlib import Path

from analysis.reproduction import pages, summary


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--run", action="store_true", help="make the runs that the summary lacks")
    parser.add_argument("--out", type=Path, default=Path("results/reproduction"))
    arguments = parser.parse_args()
    if arguments.run:
        summary.update(arguments.out)
    for page in pages.PAGES:
        page.write_text(pages.filled(page.read_text("utf-8"), summary.read()), "utf-8")


if __name__ == "__main__":
    main()
