"""Runs a seeded sample of the mutants through the checker, and lists the survivors.

A mutant meets only the catalogue's entries whose runs reach its code, the shortest first, until one
is violated. It meets them all at one depth before any at the next: see mutants_main.cc.
"""

import argparse
import functools
import random
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

from mutants import Mutant, write_mutated

HERE = Path(__file__).resolve().parent
TARGET = "waitless_planted_mutants"
DEPTHS = ("quick", "random", "default")
OVER_BUDGET = "is over its budget"  # See catalogue/resources/costs.cc.


@dataclass
class Result:
    entry: str
    verdict: str
    steps: int
    cause: str
    reached: set[int]


@dataclass
class Fate:
    mutant: Mutant
    is_caught: bool
    remark: str


class Judge:
    """Finds out what each entry reaches, and then whether a mutant is caught."""

    def __init__(self, program: Path, pattern: str, depths: tuple[str, ...]) -> None:
        self.program = program
        self.depths = depths
        listed = subprocess.run([program], capture_output=True, text=True, check=True).stdout
        lines = [line.split() for line in listed.splitlines() if re.search(pattern, line.split()[0])]
        if not lines:
            raise SystemExit(f"error: no entry matches '{pattern}'")
        self.deeper = {words[0] for words in lines if "deeper" in words}
        self.entries = sorted((self.unmutated(words[0], "quick") for words in lines),
                              key=lambda result: result.steps)

    def check(self, number: int, depth: str, names: list[str]) -> Iterator[Result]:
        """Gives a result for each entry. One that does not hold ends its process."""
        while names:
            lines = subprocess.run([self.program, str(number), depth, *names], text=True,
                                   errors="replace", stdout=subprocess.PIPE, check=False,
                                   stderr=None if number == 0 else subprocess.DEVNULL).stdout
            results = [Result(name, verdict, int(steps), cause, set(map(int, reached.split())))
                       for name, line in zip(names, lines.splitlines())
                       for verdict, steps, cause, reached in [line.split("\t")]]
            if len(results) < len(names) and all(each.verdict == "holds" for each in results):
                results.append(Result(names[len(results)], "inconclusive", 0,
                                      "the checker's process died", set()))
            yield from results
            names = names[len(results):]

    @functools.cache
    def unmutated(self, name: str, depth: str) -> Result:
        result = next(self.check(0, depth, [name]))
        if result.verdict != "holds":
            raise SystemExit(f"error: with no mutant, {name} is {result.verdict}: {result.cause}")
        return result

    def fate_of(self, mutant: Mutant) -> Fate:
        """Only a counterexample counts, and only in a check that holds without the mutant."""
        names = [each.entry for each in self.entries if mutant.number in each.reached]
        fate = Fate(mutant, False, "every entry holds" if names else "no entry runs it")
        for depth in self.depths:
            if depth != "quick":
                names = [name for name in names if name in self.deeper] or sorted(self.deeper)
            doubts = 0
            for result in self.check(mutant.number, depth, names):
                if result.verdict == "violated":
                    self.unmutated(result.entry, depth)
                    fate = Fate(mutant, True, f"{result.cause} ({result.entry}, {depth})")
                    # Another entry may yet show that it does more harm than that.
                    if OVER_BUDGET not in result.cause:
                        return fate
                elif result.verdict != "holds" and not fate.is_caught:
                    fate.remark = f"inconclusive in {result.entry}: {result.cause}"
                    doubts += 1
                    if doubts == 8:
                        return fate
            if fate.is_caught:
                break
        return fate


def read_reasons() -> list[tuple[re.Pattern[str], str]]:
    """survivors.txt has paragraphs: a reason, and then indented patterns."""
    reasons: list[tuple[re.Pattern[str], str]] = []
    reason = ""
    for line in (HERE / "survivors.txt").read_text().splitlines():
        if line.startswith(" "):
            reasons.append((re.compile(line.strip()), reason))
        elif line and not line.startswith("#"):
            reason = line
    return reasons


def describe(mutant: Mutant) -> str:
    if mutant.kind == "fault":
        return mutant.change
    return f"{mutant.file}:{mutant.line}: {mutant.kind}: {mutant.change}, in `{mutant.text}`"


def report(fates: list[Fate], total: int, seed: int) -> None:
    reasons = read_reasons()
    survivors: dict[str, list[str]] = {}
    for fate in fates:
        if not fate.is_caught:
            text = describe(fate.mutant)
            reason = next((why for pattern, why in reasons if pattern.search(text)), "Unexplained.")
            survivors.setdefault(reason, []).append(f"  {text} ({fate.remark})")
    for reason, lines in sorted(survivors.items()):
        print(f"\n{reason} [{len(lines)}]", *lines, sep="\n")
    print(f"\nOf {len(fates)} mutants, drawn from {total} with seed {seed}, the checker caught:")
    for kind in ("order", "statement", "comparison", "constant", ""):
        caught = [fate.is_caught for fate in fates if fate.mutant.kind.startswith(kind)]
        if caught:
            print(f"  {kind or 'all':<11}{sum(caught):>4} of {len(caught):<4} "
                  f"{100 * sum(caught) / len(caught):.0f} %")
    print(f"Of those, {sum(OVER_BUDGET in fate.remark for fate in fates)} only went over a budget.")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/test mutants", description=__doc__)
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--sample", type=int, default=120, help="how many; 0 for all (default 120)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--match", default="", help="only mutants whose description has this text")
    parser.add_argument("--entries", default="", help="only entries that match this expression")
    parser.add_argument("--depth", choices=DEPTHS, default="random",
                        help="the last depth to go to (default random)")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--list", action="store_true", help="print the sample, and run nothing")
    parser.add_argument("--faults", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.sample < 0 or options.jobs < 1:
        parser.error("--sample must not be negative, and --jobs must be positive")
    return options


def main() -> int:
    options = parse_options()
    folder = options.build / "experiments/deep/faults"
    mutants = write_mutated(HERE.parents[2], options.build / "include",
                            folder / "mutated/waitless/universal")
    mutants = [each for each in mutants if (each.kind == "fault") == options.faults]
    chosen = [each for each in mutants if options.match in describe(each)]
    if not chosen:
        raise SystemExit(f"error: nothing matches '{options.match}'")
    if 0 < options.sample < len(chosen):
        chosen = sorted(random.Random(options.seed).sample(chosen, options.sample))
    if options.list:
        print(*map(describe, chosen), sep="\n")
        return 0

    subprocess.run(["cmake", "--build", options.build, "--parallel", str(options.jobs), "--target",
                    TARGET], stdout=sys.stderr, check=True)
    judge = Judge(folder / TARGET, options.entries, DEPTHS[:DEPTHS.index(options.depth) + 1])
    fates = []
    with ThreadPoolExecutor(options.jobs) as pool:
        for fate in pool.map(judge.fate_of, chosen):
            print(f"{describe(fate.mutant)}: {'' if fate.is_caught else 'NOT CAUGHT: '}{fate.remark}",
                  file=sys.stdout if options.faults else sys.stderr, flush=True)
            fates.append(fate)
    if options.faults:
        return 0 if all(fate.is_caught for fate in fates) else 1
    report(fates, len(mutants), options.seed)
    return 0


if __name__ == "__main__":
    sys.exit(main())
