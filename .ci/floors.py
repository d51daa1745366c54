"""Fails if a file of the library breaks a rule of its layout. See docs/architecture.md."""

import pathlib
import re
import sys
from collections.abc import Iterator

FLOORS = {"core": 1, "table": 2, "lp": 2, "expr": 2, "linearize": 3, "solvers": 3, "io": 3,
          "model": 4, "hydro": 5, "policy": 5, "inflow": 5, "testing": 5,
          "sddp": 6, "robust": 6, "report": 6}
ROOMS = ["storage", "simulation", "lowering", "results", "bound", "modes", "diagnosis"]
MODEL_BASE = "model/detail/modes/shorthands.hpp"
# The floors above the model, and what each may take through the door: only what is its own.
DOORS = {"policy": {"goals"}, "sddp": {"finish"}}

INCLUDE = re.compile(r'^\s*#\s*include\s*(?:<headrace/([^>]+)>|"([^"]+)")', re.M)
DEFINITIONS = "#ifndef HEADRACE_COMPILED\n"
COMMENT_OR_STRING = re.compile(r'//[^\n]*|"(?:\\.|[^"\\\n])*"')
RAW_STRING = re.compile(r'R"(\w*)\(.*?\)\1"', re.S)
WINDOWS_MACRO = re.compile(r"\b(?:(?:min|max)(?=\s*\()|(?:near|far|small|hyper|interface|pascal|cdecl)\b)")
DECLARATION = re.compile(
    r"^(?=\S)(?:\[\[.*?\]\] )*(?:(?:struct|class|enum class|using|concept) (\w+)(?!\w*::)|[\w:<>,&* ]*?[ &*](\w+)(?:\(| =|\{))")


def room_of(path: str) -> str | None:
    match = re.match(r"model/detail/([^/]+)", path)
    return match[1] if match else None


def inner_names(text: str) -> set[str]:
    """What a formatted file declares in a namespace `detail`."""
    names, spaces = set(), []
    for line in text.splitlines():
        if line.startswith("namespace "):
            spaces.append(line)
        elif line.startswith("}  // namespace"):
            spaces.pop()
        elif any("detail" in space for space in spaces) and (match := DECLARATION.match(line)):
            names.add(match[1] or match[2])
    return names


def include_faults(path: str, text: str) -> Iterator[str]:
    own, room = path.split("/")[0], room_of(path)
    declarations = text.split(DEFINITIONS)[0]
    for match in INCLUDE.finditer(text):
        if match[2]:
            yield f'includes "{match[2]}", which should be <headrace/...>'
            continue
        other = match[1]
        folder, other_room = other.split("/")[0], room_of(other)
        is_definition = match.start() >= len(declarations)
        if other.endswith(".ipp") != is_definition:
            yield f"includes {other}, but definitions, and only they, come last, under HEADRACE_COMPILED"
        elif folder != own and FLOORS.get(folder, 9) >= FLOORS[own]:
            yield f"includes {other}, which is not on a lower floor"
        elif FLOORS[own] > FLOORS["model"] and "/detail/" in other and folder not in (own, "core"):
            yield f"includes {other}, which is not API"
        elif room in ROOMS and other_room in ROOMS and ROOMS.index(other_room) > ROOMS.index(room):
            yield f"includes {other}, which is in a later room"
        elif room is None and other_room not in (None, ROOMS[0]) and not is_definition and other != MODEL_BASE:
            yield f"includes {other}, but a public header includes no room but {ROOMS[0]}"


def reach_faults(own: str, text: str, inner: dict[str, set[str]], own_types: set[str]) -> Iterator[str]:
    """A floor above the model must not use what a public header happens to bring along."""
    code = COMMENT_OR_STRING.sub("", text)
    below = set().union(*(names for folder, names in inner.items() if FLOORS[folder] < FLOORS[own]))
    used = set(re.findall(r"\bdetail::(\w+)", code))
    if "namespace headrace::detail" in code or ("namespace headrace {" in code and "namespace detail" in code):
        used |= set(re.findall(r"(?<![\w:.])([A-Z]\w+)", code)) - own_types
    for name in sorted((used & below) - inner[own] - inner["core"]):
        yield f"uses detail::{name}, which is not API"
    for name in sorted(set(re.findall(r"\bAccess::(\w+)", code)) - DOORS.get(own, set())):
        yield f"uses Access::{name}, which is not its own"


def portability_faults(text: str) -> Iterator[str]:
    """What would break after <windows.h>, or with a compiler that does not take the source for UTF-8."""
    if not text.isascii():
        yield "is not ASCII, so write the UTF-8 bytes as escapes"
    for name in sorted(set(WINDOWS_MACRO.findall(COMMENT_OR_STRING.sub("", RAW_STRING.sub("", text))))):
        yield f"uses {name}, which is a macro of <windows.h>: rename it, or write (std::min)(a, b)"


def includes_itself(path: str, files: dict[str, str]) -> bool:
    """Whether something needs the header before its declarations are read, as it would be skipped."""
    pending = [match[1] for match in INCLUDE.finditer(files[path].split(DEFINITIONS)[0])]
    seen = set()
    while pending:
        if (other := pending.pop()) not in seen:
            seen.add(other)
            pending += [match[1] for match in INCLUDE.finditer(files.get(other, ""))]
    return path in seen


def faults(files: dict[str, str]) -> Iterator[str]:
    """`files` maps each path below include/headrace to its text."""
    in_folders = {path: text for path, text in files.items() if "/" in path}
    inner: dict[str, set[str]] = {folder: set() for folder in FLOORS}
    types: dict[str, set[str]] = {folder: set() for folder in FLOORS}
    for path, text in in_folders.items():
        inner.get(path.split("/")[0], set()).update(inner_names(text))
        types.get(path.split("/")[0], set()).update(re.findall(r"\b(?:struct|class|using) (\w+)", text))
    included = {match[1] for text in in_folders.values() for match in INCLUDE.finditer(text)}

    for path, text in in_folders.items():
        own = path.split("/")[0]
        if own not in FLOORS:
            yield f"{path}: its folder has no floor"
            continue
        found = [*include_faults(path, text), *portability_faults(text)]
        if room_of(path) not in (None, *ROOMS):
            found.append("is in no room")
        if "/detail/" not in path and not re.search(r"^namespace headrace(?!.*detail)", text, re.M):
            found.append("declares nothing public, so it belongs under detail/")
        if FLOORS[own] > FLOORS["model"]:
            found += reach_faults(own, text, inner, types[own])
        if path.endswith(".hpp") and includes_itself(path, files):
            found.append("includes itself, through the definitions of another header or directly")
        if path.endswith(".ipp") and path not in included:
            found.append("is included by no header")
        if path.endswith(".ipp") and f"<headrace/{path}>" not in files.get("compiled.cpp", ""):
            found.append("is missing from compiled.cpp")
        yield from (f"{path}: {fault}" for fault in found)


if __name__ == "__main__":
    root = pathlib.Path(__file__).resolve().parent.parent / "include" / "headrace"
    sources = {path.relative_to(root).as_posix(): path.read_text(encoding="utf-8")
               for path in sorted(root.rglob("*.[chi]pp"))}
    sys.exit("\n".join(faults(sources)) or None)
