"""Prints a header as Doxygen is to read it. Declarations keep their line numbers, for the warnings.

Doxygen 1.9.4 says nothing of a concept, an enumerator, an empty class, a default constructor or a
destructor that has no comment. So each of those gets a command that Doxygen does not know, such as
@undocumented_Name. It then warns of that, but only if the declaration is public.
"""

import pathlib
import re
import sys

UNCHECKED = re.compile(
    r"\s*(?:concept (\w+)"
    r"|(?:struct|class) (\w+)(?!.*;$(?<!};))"  # but no forward declaration
    r"|(?:constexpr |explicit |virtual )*~?([A-Z]\w*)\(\))")
DEFAULTED = re.compile(r"\s*(?:constexpr |explicit |virtual )*(?:~?\w+|\w+& operator=)\(.*= (?:default|delete);")
ENUM = re.compile(r"^( *enum [^{;]*\{)(.*?)(?=\};)", re.M | re.S)
ENUMERATOR = re.compile(
    r"(?P<before>(?:///(?!<).*\n\s*)+)?(?P<name>\w+)(?: = [^,/\n]+)?(?P<after>,?\s*///<.*)?"
    r"|//.*")  # any other comment, whose words are no enumerators
FRIEND_CLASS = re.compile(r"^ *friend (?:class|struct) [\w:]+;$", re.M)
FROM_DETAIL_BASE = re.compile(r"^( +)using detail::\w+<\w+>::(\w+);$", re.M)


def code_of(line: str) -> str:
    return line.split("//")[0].rstrip()


def start_of(lines: list[str], index: int) -> int:
    """The first line of the declaration that is named at `index`, where `template` may stand."""
    while index > 0 and not re.search(r"^$|^#|[;{}:]$", code_of(lines[index - 1])):
        index -= 1
    return index


def mark_enumerator(match: re.Match[str]) -> str:
    if not match["name"] or match["before"] or match["after"]:
        return match[0]
    return f"/** @undocumented_{match['name']} */ {match[0]}"


def mark_declarations(text: str) -> str:
    lines = text.split("\n")
    marked = lines.copy()
    for index, line in enumerate(lines):
        start = start_of(lines, index)
        if "///<" in line or re.match(r"\s*///(?!<)", lines[start - 1]):
            continue
        if DEFAULTED.match(line):
            marked[start] = f"/** Defaulted or deleted, as declared. */ {lines[start]}"
        elif match := UNCHECKED.match(code_of(line)):
            marked[start] = f"/** @undocumented_{match[1] or match[2] or match[3]} */ {lines[start]}"
    return "\n".join(marked)


def filtered(text: str) -> str:
    text = mark_declarations(text)
    text = ENUM.sub(lambda enum: enum[1] + ENUMERATOR.sub(mark_enumerator, enum[2]), text)
    text = FRIEND_CLASS.sub("", text)
    # Doxygen does not see a detail base, so what a class takes from one becomes its own member.
    text = FROM_DETAIL_BASE.sub(r"\1auto \2(...);", text)
    # The comment at the top describes the file. `#pragma once` gives up its line for the command.
    command = "/// @file" if text.startswith("///") else "/** @file @brief @undocumented_header */"
    return command + "\n" + text.replace("#pragma once\n", "", 1)


if __name__ == "__main__":
    sys.stdout.write(filtered(pathlib.Path(sys.argv[1]).read_text(encoding="utf-8")))
