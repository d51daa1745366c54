"""Each rule of floors.py rejects a file that breaks it, and passes the nearest one that does not."""

import unittest

from floors import faults

PUBLIC = "namespace headrace {\n}  // namespace headrace\n"
INNER = "namespace headrace::detail {\nstruct Cell {\n};\n[[nodiscard]] inline double total(int);\n}  // namespace\n"


def check(path: str, text: str) -> str:
    return "\n".join(faults({"model/detail/storage/terms.hpp": INNER, path: text + PUBLIC}))


def including(path: str, other: str) -> str:
    return check(path, f"#include <headrace/{other}>\n")


class Rules(unittest.TestCase):
    def test_floors_hold_in_subfolders(self) -> None:
        self.assertEqual(including("lp/detail/a.hpp", "core/detail/b.hpp"), "")
        self.assertIn("not on a lower floor", including("lp/detail/a.hpp", "table/curve.hpp"))
        self.assertIn("not on a lower floor", including("model/detail/modes/a.hpp", "hydro.hpp"))
        self.assertIn("should be <headrace", check("lp/a.hpp", '#include "../model/model.hpp"\n'))
        self.assertIn("has no floor", check("attic/a.hpp", ""))

    def test_rooms_are_in_order(self) -> None:
        self.assertEqual(including("model/detail/results/a.hpp", "model/detail/lowering/b.hpp"), "")
        self.assertIn("later room", including("model/detail/lowering/a.hpp", "model/detail/results/b.hpp"))
        self.assertIn("in no room", check("model/detail/a.hpp", ""))
        self.assertEqual(including("model/a.hpp", "model/detail/storage/b.hpp"), "")
        self.assertIn("no room but storage", including("model/a.hpp", "model/detail/modes/b.hpp"))

    def test_upper_floors_use_the_api_alone(self) -> None:
        self.assertEqual(including("hydro/a.hpp", "core/detail/checks.hpp"), "")
        self.assertIn("not API", including("hydro/a.hpp", "model/detail/storage/terms.hpp"))
        self.assertIn("detail::total", check("hydro/a.hpp", "double x = headrace::detail::total(1);\n"))
        self.assertIn("detail::Cell", check("policy/detail/a.hpp", "namespace headrace::detail {\n  Cell c;\n"))
        self.assertEqual(check("policy/a.hpp", "auto g = Access::goals(p);\n"), "")
        self.assertIn("Access::key", check("policy/a.hpp", "auto k = Access::key(x);\n"))

    def test_inner_headers_are_under_detail(self) -> None:
        self.assertIn("belongs under detail/", "".join(faults({"lp/a.hpp": INNER})))

    def test_the_source_suits_windows(self) -> None:
        self.assertEqual(check("lp/a.hpp", 'int x = (std::min)(1, 2);  // min(a, b) is far\nauto s = "near";\n'), "")
        self.assertIn("uses min", check("lp/a.hpp", "int x = std::min(1, 2);\n"))
        self.assertIn("uses far", check("lp/a.hpp", "bool far = true;\n"))
        self.assertIn("not ASCII", check("lp/a.hpp", "// m\u00b3\n"))

    def test_definitions_are_reached_both_ways(self) -> None:
        line = "#include <headrace/lp/detail/a.ipp>\n"
        files = {"lp/a.hpp": f"{PUBLIC}#ifndef HEADRACE_COMPILED\n{line}#endif\n", "lp/detail/a.ipp": "",
                 "compiled.cpp": line}
        self.assertEqual(list(faults(files)), [])
        self.assertIn("missing from compiled.cpp", "".join(faults(files | {"compiled.cpp": ""})))
        self.assertIn("by no header", "".join(faults(files | {"lp/a.hpp": PUBLIC})))
        inner = {"lp/detail/a.ipp": "#include <headrace/lp/detail/b.hpp>\n", "lp/detail/b.hpp": ""}
        self.assertEqual(list(faults(files | inner)), [])
        inner["lp/detail/b.hpp"] = "#include <headrace/lp/a.hpp>\n"
        self.assertIn("b.hpp: includes itself", "".join(faults(files | inner)))
        self.assertIn("come last", "".join(faults(files | {"lp/a.hpp": line + PUBLIC})))


if __name__ == "__main__":
    unittest.main()
