"""Runs a seeded sample of the mutants through the checker, and lists the survivors.

scripts/mutate calls it. Each mutant meets the catalogue's entries whose runs reach its code, the
quickest first, until one is violated.
"""

import argparse
import random
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from mutants import Mutant, write_mutated

HERE = Path(__file__).resolve().parent
TARGET = "waitless_planted_mutants"


@dataclass
class Entry:
    name: str
    seconds: float
    reached: set[int]


def check(program: Path, number: int, entry: str, seconds: float) -> tuple[str, str, str]:
    """The verdict, its cause, and the mutants whose code ran."""
    try:
        run = subprocess.run([program, str(number), entry], stdout=subprocess.PIPE, text=True,
                             stderr=None if number == 0 else subprocess.DEVNULL, timeout=seconds,
                             errors="replace", check=False)
    except subprocess.TimeoutExpired:
        return "inconclusive", "it took too long", ""
    if run.returncode != 0:
        return "inconclusive", "the checker's process died", ""
    verdict, cause, *rest = run.stdout.split("\n")
    return verdict, cause, rest[-1]


def survey(program: Path, name: str) -> Entry:
    start = time.monotonic()
    verdict, cause, reached = check(program, 0, name, 3600)
    if verdict != "holds":
        raise SystemExit(f"error: with no mutant, {name} is {verdict}: {cause}")
    return Entry(name, time.monotonic() - start, {int(word) for word in reached.split()})


def fate_of(program: Path, mutant: Mutant, entries: list[Entry]) -> tuple[bool, str]:
    """Whether it is caught, and how. Only a counterexample counts."""
    remark = "no entry runs it"
    for entry in entries:
        if mutant.number not in entry.reached:
            continue
        verdict, cause, _ = check(program, mutant.number, entry.name, 20 + 10 * entry.seconds)
        if verdict == "violated":
            return True, f"{cause}, in {entry.name}"
        if verdict != "holds":
            remark = f"inconclusive in {entry.name}: {cause}"
        elif not remark.startswith("inconclusive"):
            remark = "every entry holds"
    return False, remark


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
    return f"{mutant.file}:{mutant.line}: {mutant.kind}: {mutant.change}, in `{mutant.text}`"


def report(fates: list[tuple[Mutant, bool, str]], total: int, seed: int) -> None:
    reasons = read_reasons()
    survivors: dict[str, list[str]] = {}
    for mutant, is_caught, remark in fates:
        if not is_caught:
            text = describe(mutant)
            reason = next((why for pattern, why in reasons if pattern.search(text)), "Unexplained.")
            survivors.setdefault(reason, []).append(f"  {text} ({remark})")
    for reason, lines in sorted(survivors.items()):
        print(f"\n{reason} [{len(lines)}]", *lines, sep="\n")
    print(f"\nOf {len(fates)} mutants, drawn from {total} with seed {seed}, the checker caught:")
    for kind in ("order", "statement", "comparison", "constant", ""):
        caught = [is_caught for mutant, is_caught, _ in fates if mutant.kind.startswith(kind)]
        if caught:
            print(f"  {kind or 'all':<11}{sum(caught):>4} of {len(caught):<4} "
                  f"{100 * sum(caught) / len(caught):.0f} %")


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/mutate", description=__doc__)
    parser.add_argument("build", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--sample", type=int, default=120, help="how many; 0 for all (default 120)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--match", default="", help="only mutants whose description has this text")
    parser.add_argument("--entries", default="", help="only entries that match this expression")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--list", action="store_true", help="print the sample, and run nothing")
    options = parser.parse_args()
    if options.sample < 0 or options.jobs < 1:
        parser.error("--sample must not be negative, and --jobs must be positive")

    folder = options.build / "experiments/deep/faults"
    mutants = write_mutated(HERE.parents[2], options.build / "include",
                            folder / "mutated/waitless/universal")
    chosen = [each for each in mutants if options.match in describe(each)]
    if not chosen:
        parser.error(f"no mutant matches '{options.match}'")
    if 0 < options.sample < len(chosen):
        chosen = sorted(random.Random(options.seed).sample(chosen, options.sample))
    if options.list:
        print(*map(describe, chosen), sep="\n")
        return

    subprocess.run(["cmake", "--build", options.build, "--parallel", str(options.jobs), "--target",
                    TARGET], stdout=sys.stderr, check=True)
    program = folder / TARGET
    names = subprocess.run([program], capture_output=True, text=True, check=True).stdout.split()
    names = [name for name in names if re.search(options.entries, name)]
    if not names:
        parser.error(f"no entry matches '{options.entries}'")
    with ThreadPoolExecutor(options.jobs) as pool:
        entries = sorted(pool.map(lambda name: survey(program, name), names),
                         key=lambda entry: entry.seconds)

        def judge(mutant: Mutant) -> tuple[Mutant, bool, str]:
            is_caught, remark = fate_of(program, mutant, entries)
            print(f"{mutant.file}:{mutant.line}: {mutant.change}: {remark}", file=sys.stderr)
            return mutant, is_caught, remark

        report(list(pool.map(judge, chosen)), len(mutants), options.seed)


if __name__ == "__main__":
    main()
