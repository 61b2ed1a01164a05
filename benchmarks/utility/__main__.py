"""Write the sample `utility`, or a larger one elsewhere: `python -m benchmarks.utility [FOLDER] [--branches N]`."""

import argparse
from pathlib import Path

from benchmarks.utility.ages import with_ages
from benchmarks.utility.coordinates import MOST_BRANCHES, with_coordinates
from benchmarks.utility.generator import BRANCHES, utility
from benchmarks.utility.history import with_history
from engine import save_case
from engine.resources import SAMPLES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=SAMPLES / "utility")
    parser.add_argument("--branches", type=int, default=BRANCHES)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.folder == SAMPLES / "utility" and (options.branches, options.seed) != (BRANCHES, 0):
        parser.error("give a folder for any other size or seed than the sample's")
    case = with_history(with_ages(utility(options.branches, options.seed), options.seed))
    save_case(with_coordinates(case, options.seed) if options.branches <= MOST_BRANCHES else case, options.folder)


if __name__ == "__main__":
    main()
