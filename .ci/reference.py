"""Builds the reference into build/reference, and fails if a public declaration has no comment.

First it proves that the check can fail: the same configuration reads a small header, and must name
each public declaration that has no comment there, and no other.
"""

import pathlib
import re
import shutil
import subprocess
import sys
import tempfile

ROOT = pathlib.Path(__file__).resolve().parent.parent

# What must be reported is called Bare... or bare_..., and what must not be, Fine... or fine_....
SAMPLE = """\
/// What the sample is for.
#pragma once

namespace headrace {

class BareClass {
 public:
  int fine_field = 0;  ///< documented
};
struct BareTag {};
template <class T>
concept BareConcept = true;
enum class BareEnum {};
using BareAlias = int;
inline constexpr int bare_constant = 0;
void bare_function();

/// Documented.
enum class FineEnum {
  fine_first,  ///< documented
  bare_enumerator,
  /// Documented.
  fine_last,
};
/// Documented.
enum class FineLine { bare_first = 1, bare_last };

/// Documented.
struct BareConstructor {
  BareConstructor();
};

/// Documented.
class FineClass : public detail::FineBase<FineClass> {
 public:
  FineClass() = default;
  FineClass(const FineClass&) = default;
  FineClass& operator=(const FineClass&) = delete;
  struct BareNested {};
  using BareMemberAlias = int;
  void bare_method();
  int bare_field = 0;
  friend bool operator==(FineClass bare_friend, FineClass) = default;
  using detail::FineBase<FineClass>::bare_inherited;

 private:
  friend struct detail::FineAccess;
  struct FinePrivate {};
  int fine_private_ = 0;
};

FineClass operator+(FineClass bare_operator, FineClass);

namespace lp {
void bare_nested_function();
}

namespace detail {
struct FineHidden {};
template <class T>
concept FineHiddenConcept = true;
enum class FineHiddenEnum { fine_hidden };
void fine_hidden_function();
}  // namespace detail
}  // namespace headrace
"""


def doxygen(root: pathlib.Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["doxygen", "docs/Doxyfile"], cwd=root, capture_output=True, text=True, check=False)


def faults_of_check() -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        root = pathlib.Path(folder)
        (root / "docs").mkdir()
        for name in ("Doxyfile", "reference_filter.py"):
            shutil.copy(ROOT / "docs" / name, root / "docs")
        (root / "docs/reference.dox").write_text("/// @namespace headrace\n/// Documented.\n")
        (root / "include/headrace").mkdir(parents=True)
        (root / "include/headrace/sample.hpp").write_text(SAMPLE)
        (root / "include/headrace/bare_header.hpp").write_text("#pragma once\n")
        run = doxygen(root)

    expected = {"bare_header", *re.findall(r"\b[Bb]are\w+", SAMPLE)}
    faults = [f"The check misses {name}." for name in sorted(expected) if not re.search(rf"{name}\b", run.stderr)]
    faults += [f"The check wrongly says: {line}" for line in run.stderr.splitlines() if not re.search("[Bb]are", line)]
    return faults if run.returncode != 0 else [*faults, "Doxygen does not fail on missing comments."]


def main() -> str | None:
    if faults := faults_of_check():
        return "\n".join(faults)
    shutil.rmtree(ROOT / "build/reference", ignore_errors=True)
    run = doxygen(ROOT)
    if run.returncode != 0:
        return "\n".join(dict.fromkeys(run.stderr.splitlines())) or "Doxygen failed."
    return None


if __name__ == "__main__":
    sys.exit(main())
