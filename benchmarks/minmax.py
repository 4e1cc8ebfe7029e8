"""The min-max multiple travelling salesman problem, planned as supply runs.

The folder holds `minmax/` with the 21 instances and `best_known.csv` (instance, vehicles,
best_longest). Both are published by He and Hao (2022, 2023).
"""

from statistics import mean

from benchmarks import common
from solvers.vns import Budget


def main() -> None:
    parser = common.arguments(__doc__, seconds=10)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    folder = options.instances / "minmax"
    common.print_header(["Instance", "Best known", "Muster", "Gap %"])
    gaps = []
    for row in common.rows_of(folder / "best_known.csv"):
        name, reference = row["instance"], float(row["best_longest"])
        if options.only not in name:
            continue
        with common.made_scenario("minmax", folder / f"{name}.txt") as scenario:
            budget = Budget(options.seconds, seed=options.seed)
            longest = common.solve(scenario, budget, checker=options.checker).objective[
                "longest_min"
            ]
        gaps.append(common.gap(longest, reference))
        common.print_row([name, reference, longest, gaps[-1]])
    if gaps:
        print(
            f"\nMean gap {mean(gaps):.3f}% over {len(gaps)} instances at {options.seconds:g} s; "
            f"worst {max(gaps):.3f}%."
        )


if __name__ == "__main__":
    main()
