"""Finds every mutant of the constructions' headers, and writes headers that have them all.

A mutant weakens one memory order to relaxed, drops one statement, moves one comparison's boundary
or negates an equality, or adds one to a constant or flips a Boolean. The faults of faults.txt are
planted in the same headers, and are switched on in the same way. See mutant.h.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator

from clang.cindex import Cursor, CursorKind, Index, Token, TokenKind

# Any behaviour of these is safe, so the checker has nothing to find there.
ADVICE = ("advice/", "calls/footprint.h")

FUNCTIONS = (CursorKind.FUNCTION_DECL, CursorKind.FUNCTION_TEMPLATE, CursorKind.CXX_METHOD,
             CursorKind.CONSTRUCTOR, CursorKind.DESTRUCTOR, CursorKind.CONVERSION_FUNCTION)
LOOPS = (CursorKind.FOR_STMT, CursorKind.CXX_FOR_RANGE_STMT, CursorKind.WHILE_STMT)
JUMPS = (CursorKind.RETURN_STMT, CursorKind.BREAK_STMT, CursorKind.CONTINUE_STMT)
ATOMIC_ARGUMENTS = {"load": 0, "store": 1, "exchange": 1, "fetch_add": 1, "fetch_sub": 1,
                    "compare_exchange_strong": 2}
NUDGED = {"<": "<=", "<=": "<", ">": ">=", ">=": ">", "==": "!=", "!=": "=="}


@dataclass(order=True)
class Mutant:
    file: str  # Under universal/internal/.
    begin: int
    end: int
    kind: str
    line: int
    text: str  # Of that line.
    change: str
    before: str = field(repr=False)  # What to insert at `begin` and at `end`. # is its number.
    after: str = field(repr=False)
    number: int = 0


class Header:
    """The mutants of one header."""

    def __init__(self, name: str, path: Path) -> None:
        self.name = name
        self.source = path.read_bytes()
        self.mutants: dict[tuple[int, str], Mutant] = {}

    def add_function(self, function: Cursor) -> None:
        bodies = [each for each in function.get_children() if each.kind == CursorKind.COMPOUND_STMT]
        if not bodies or b"consteval" in self.source[function.extent.start.offset:
                                                     bodies[0].extent.start.offset]:
            return
        if b"constexpr" in self.source[function.extent.start.offset:bodies[0].extent.start.offset]:
            return
        compile_time: list[range] = []
        self.add_statements(bodies[0], compile_time)
        tokens = [each for each in bodies[0].get_tokens() if each.kind != TokenKind.COMMENT]
        for index, token in enumerate(tokens):
            if not any(token.extent.start.offset in part for part in compile_time):
                self.add_token(tokens, index)

    def add(self, kind: str, begin: int, end: int, change: str, before: str, after: str) -> None:
        line = self.source.count(b"\n", 0, begin)
        text = self.source.split(b"\n")[line].decode().split("//")[0].strip()
        self.mutants[begin, kind] = Mutant(self.name, begin, end, kind, line + 1, text, change,
                                           before, after)

    def add_statements(self, parent: Cursor, compile_time: list[range]) -> None:
        children = list(parent.get_children())
        begin, end = parent.extent.start.offset, parent.extent.end.offset
        if self.source.startswith((b"constexpr", b"static", b"using", b"asm"), begin) and (
                parent.kind in (CursorKind.DECL_STMT, CursorKind.ASM_STMT)):
            compile_time.append(range(begin, end))
            return
        is_constexpr_if = self.source.startswith(b"if constexpr", begin)
        if parent.kind == CursorKind.IF_STMT and is_constexpr_if:
            compile_time.append(range(begin, children[0].extent.end.offset))
        for child in self.statements_in(parent, children):
            is_guard = parent.kind == CursorKind.IF_STMT and not is_constexpr_if
            if child.kind.is_expression() or (child.kind in JUMPS and is_guard):
                start = child.extent.start.offset
                stop = self.source.index(b";", child.extent.end.offset) + 1
                words = " ".join(self.source[start:stop].decode().split())
                self.add("statement", start, stop, f"drop `{words[:60]}`",
                         "{ if (!::waitless::mutant::is_on(#)) ", " }")
        for child in children:
            self.add_statements(child, compile_time)

    def statements_in(self, parent: Cursor, children: list[Cursor]) -> Iterator[Cursor]:
        if parent.kind == CursorKind.COMPOUND_STMT:
            yield from children
        elif parent.kind == CursorKind.IF_STMT or parent.kind in LOOPS:
            body = children[-1]
            # An attribute such as [[unlikely]] wraps its statement.
            yield next(body.get_children(), body) if body.kind == CursorKind.UNEXPOSED_STMT else body

    def add_token(self, tokens: list[Token], index: int) -> None:
        word = tokens[index].spelling
        begin, end = tokens[index].extent.start.offset, tokens[index].extent.end.offset
        # The code is formatted, so only a comparison has space on both sides.
        if word in NUDGED and self.source[begin - 1:begin].isspace() and (
                self.source[end:end + 1].isspace()):
            self.add("comparison", begin, end, f"`{word}` to `{NUDGED[word]}` at column "
                     f"{tokens[index].location.column}", "",
                     f" ::waitless::mutant::Comparison{{#}} {word}")
        elif word.rstrip("U").isdigit() or word in ("true", "false"):
            self.add("constant", begin, end,
                     f"nudge `{word}` at column {tokens[index].location.column}",
                     "::waitless::mutant::nudged(#, ", ")")
        elif word in ATOMIC_ARGUMENTS and tokens[index - 1].spelling in (".", "->"):
            self.add_order(word, tokens[index + 1:])

    def add_order(self, operation: str, rest: list[Token]) -> None:
        depth = 0
        starts = [rest[1]] if rest[1].spelling != ")" else []
        for index, token in enumerate(rest):
            depth += (token.spelling in ("(", "{")) - (token.spelling in (")", "}"))
            if depth == 1 and token.spelling == ",":
                starts.append(rest[index + 1])
            if depth == 0:
                break
        close = token.extent.start.offset
        change = f"relax `{operation}` at column {rest[0].location.column}"
        if len(starts) == ATOMIC_ARGUMENTS[operation]:
            self.add("order", close, close, change,
                     (", " if starts else "") + "::waitless::mutant::weakened(#", ")")
        elif len(starts) > ATOMIC_ARGUMENTS[operation]:
            begin = starts[-1].extent.start.offset
            if not self.source[begin:close].endswith((b"advisory", b"relaxed")):
                self.add("order", begin, close, change, "::waitless::mutant::weakened(#, ", ")")

    def add_fault(self, name: str, old: str, new: str) -> None:
        if self.source.count(old.encode()) != 1:
            raise SystemExit(f"error: cannot plant '{name}': {self.name} must have its text once")
        begin = self.source.index(old.encode())
        before, after = ((f"{{ if (::waitless::mutant::is_on(#)) {{ {new} }} else ", " }")
                         if old.endswith(";") else
                         (f"(::waitless::mutant::is_on(#) ? ({new}) : ", ")"))
        self.mutants[begin, name] = Mutant(self.name, begin, begin + len(old.encode()), "fault",
                                           self.source.count(b"\n", 0, begin) + 1, old, name,
                                           before, after)

    def mutated(self) -> bytes:
        # At one place, what closes comes first, innermost first; then what opens, outermost first.
        insertions: list[tuple[int, int, int, str]] = []
        for each in self.mutants.values():
            before, after = (text.replace("#", str(each.number)) for text in (each.before, each.after))
            if each.begin == each.end:
                insertions.append((each.begin, 1, 0, before + after))
            else:
                insertions += [(each.begin, 2, -each.end, before), (each.end, 0, -each.begin, after)]
        text = self.source
        for offset, _, _, inserted in sorted(insertions, reverse=True):
            text = text[:offset] + inserted.encode() + text[offset:]
        return text


def read_faults() -> Iterator[tuple[str, str, str, str]]:
    lines = [line for line in Path(__file__).with_name("faults.txt").read_text().splitlines()
             if line and not line.startswith("#")]
    for name, file, old, new in zip(*[iter(lines)] * 4, strict=True):
        yield name, file, old.removeprefix("- "), new.removeprefix("+ ")


def write_mutated(source: Path, include: Path, target: Path) -> list[Mutant]:
    """Copies source/universal to `target` with every mutant and fault in it, and numbers them from 1."""
    internal = (source / "universal/internal").resolve()
    everything = "".join(f'#include "waitless/universal/{path.name}"\n'
                         for path in sorted((source / "universal").glob("*.h")))
    unit = Index.create().parse("all.cc", ["-std=c++20", f"-I{include}"], [("all.cc", everything)])
    errors = [str(each) for each in unit.diagnostics if each.severity >= each.Error]
    if errors:
        raise SystemExit("error: cannot parse the headers: " + errors[0])

    headers: dict[str, Header] = {}

    def visit(parent: Cursor) -> None:
        for cursor in parent.get_children():
            path = Path(cursor.location.file.name).resolve() if cursor.location.file else source
            if internal not in path.parents:
                continue
            name = str(path.relative_to(internal))
            if cursor.kind not in FUNCTIONS:
                visit(cursor)
            elif not name.startswith(ADVICE):
                headers.setdefault(name, Header(name, path)).add_function(cursor)

    visit(unit.cursor)
    for name, file, old, new in read_faults():
        headers[file].add_fault(name, old, new)
    mutants = sorted(each for header in headers.values() for each in header.mutants.values())
    for number, each in enumerate(mutants, 1):
        each.number = number

    # Only what differs is written, so that a second run need not compile again.
    for path in (source / "universal").rglob("*.h"):
        copy = target / path.relative_to(source / "universal")
        name = str(path.resolve().relative_to(internal)) if internal in path.resolve().parents else ""
        text = headers[name].mutated() if name in headers else path.read_bytes()
        if not copy.exists() or copy.read_bytes() != text:
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(text)
    return mutants
