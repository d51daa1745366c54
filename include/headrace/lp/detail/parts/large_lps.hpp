/// The shortcut for a sequence of large LPs whose coefficients keep changing.
///
/// Most of a long refinement is Clp's pivots. These do not make it faster: Clp's barrier, its
/// primal simplex, other pricing or perturbation, loose tolerances in the early LPs, wider or
/// narrower working sets, and windows for the later LPs. Windows with fixed ends, or with no coarse
/// LP to price them, leave the whole LP too much to do. Each part is loaded anew, since parts
/// differ in their rows and Clp factorizes afresh in any case.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include <headrace/lp/detail/parts/in_parts.hpp>
#include <headrace/lp/detail/parts/placed_basis.hpp>
#include <headrace/lp/detail/shortcut.hpp>

namespace headrace::lp::detail {

class LargeLps final : public Shortcut {
 public:
  /// A smaller LP is left to the solver.
  static constexpr int least_rows = 500;

  LargeLps()
      : Shortcut{[](Shortcut& self, const Prepared& prepared, Backend& backend, Basis& basis,
                    std::int64_t& iterations) {
                   return static_cast<LargeLps&>(self).solve_large(prepared, backend, basis,
                                                                   iterations);
                 },
                 [](Shortcut& self, const Prepared& prepared, const Result& result) {
                   static_cast<LargeLps&>(self).learn_from(prepared, result);
                 }} {}

  /// Says that the next LP has little in common with the last, and where its columns are in time.
  void start_afresh(std::vector<Place> columns) { places_ = std::move(columns); }

  /// Has the next LP that starts afresh begin at the basis of an earlier plan, which may be null.
  void continue_from(std::shared_ptr<const PlacedBasis> earlier) { earlier_ = std::move(earlier); }

  /// The last basis of an LP that has the shape of the one that started afresh, or null.
  [[nodiscard]] std::shared_ptr<const PlacedBasis> placed_basis() const {
    return last_.empty() ? nullptr : std::make_shared<PlacedBasis>(stages_, last_);
  }

 private:
  [[nodiscard]] std::optional<Result> solve_large(const Prepared& prepared, Backend& backend,
                                                  Basis& basis, std::int64_t& iterations) {
    const ProblemView view = prepared.view();
    std::vector<Place> places = std::exchange(places_, {});
    if (!is_large(view) || !backend.starts_warm()) return {};
    InParts parts{backend};
    std::optional<Result> result;
    if (std::ssize(places) == view.columns()) {
      stages_ = stages_of(view, std::move(places));
      last_ = {};
      const std::shared_ptr<const PlacedBasis> earlier = std::exchange(earlier_, {});
      if (Basis carried = earlier ? earlier->for_lp(stages_) : Basis{}; !carried.empty()) {
        basis = std::move(carried);
      } else if (InParts::is_long(view.rows(), stages_.steps)) {
        result = parts.by_windows(view, prepared.scaling, stages_);
      }
    }
    if (!result && !basis.empty() && !given_up_) {
      if (!tenures_.fit(view)) tenures_ = Tenures{view};
      for (int j = 0; j < std::ssize(rested_) && std::ssize(rested_) == view.columns(); ++j) {
        // Held at a bound that has moved, it would often leave the part with no solution.
        const double unit = prepared.scaling.column(j);
        if (rested_[j] != unit * view.column_lower[j] && rested_[j] != unit * view.column_upper[j])
          tenures_.keep_column(j);
      }
      result = parts.from_basis(view, basis, tenures_);
      failed_ = !result && parts.runs() > 0;
    }
    iterations += parts.iterations();
    return result;
  }

  void learn_from(const Prepared& prepared, const Result& result) {
    const ProblemView view = prepared.view();
    rested_.clear();
    given_up_ = (std::exchange(failed_, false) && result.status == Status::optimal) || given_up_;
    if (!is_large(view) || !result.has_duals || result.basis.empty()) return;
    if (std::ssize(stages_.rows) == view.rows() && std::ssize(stages_.columns) == view.columns())
      last_ = result.basis;
    tenures_.renew(view, result);
    for (int j = 0; j < view.columns(); ++j)
      rested_.push_back(prepared.scaling.column(j) * (result.basis.columns[j] == Position::upper
                                                          ? view.column_upper
                                                          : view.column_lower)[j]);
  }

  [[nodiscard]] static bool is_large(const ProblemView& view) {
    return view.rows() >= least_rows && view.integers.empty();
  }

  std::vector<Place> places_;
  std::shared_ptr<const PlacedBasis> earlier_;
  Stages stages_;  ///< of the last LP that started afresh
  Basis last_;
  Tenures tenures_;
  bool failed_ = false;         ///< working sets found no optimum of the last LP
  bool given_up_ = false;       ///< they once missed one that was there, and are not tried again
  std::vector<double> rested_;  ///< the bound that each column was last on, in the caller's units
};

}  // namespace headrace::lp::detail
