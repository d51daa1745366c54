#include <Clp_C_Interface.h>

#include <headrace/testing.hpp>
namespace hr = headrace;

struct PrimalSimplex {
  static constexpr bool gives_duals = true;

  hr::lp::Result operator()(const hr::lp::ProblemView& view) const {
    const hr::lp::ColumnMatrix a = hr::lp::by_columns(view);
    const std::unique_ptr<Clp_Simplex, void (*)(Clp_Simplex*)> owner{Clp_newModel(), Clp_deleteModel};
    Clp_Simplex* clp = owner.get();
    Clp_setLogLevel(clp, 0);
    Clp_loadProblem(clp, view.columns(), view.rows(), a.start.data(), a.row.data(), a.value.data(),
                    view.column_lower.data(), view.column_upper.data(), view.cost.data(),
                    view.row_lower.data(), view.row_upper.data());
    Clp_primal(clp, 0);
    if (Clp_status(clp) > 2) throw hr::SolverError{"Clp gave up."};
    if (Clp_status(clp) != 0) return {.status = hr::Status::infeasible};

    const double* x = Clp_getColSolution(clp);
    const double* y = Clp_getRowPrice(clp);
    return {.status = hr::Status::optimal,
            .values = {x, x + view.columns()},
            .duals = {y, y + view.rows()}};
  }
};

int main() {
  const hr::testing::ConformanceReport report = hr::testing::check_conformance(PrimalSimplex{});
  fmt::print("{}", report.passed() ? "conforms\n" : report.to_string());
}
