/// The chain's textbook form through other C++ interfaces, and solved by a solver's own API.
#pragma once

#include <Clp_C_Interface.h>

#include <CoinModel.hpp>
#include <Eigen/SparseCore>
#include <cstddef>
#include <memory>
#include <vector>

#ifdef HEADRACE_HAS_GLPK
#include <glpk.h>
#endif
#ifdef HEADRACE_HAS_HIGHS
#include <interfaces/highs_c_api.h>
#endif

#include "chain.hpp"

namespace chain {

/// With the solver's default settings. Returns the maximum.
[[nodiscard]] inline double solve_with_clp(const hr::lp::Problem& p) {
  const hr::lp::ColumnMatrix a = hr::lp::by_columns(
      {p.cost, {}, {}, {}, p.row_lower, {}, p.row_start, p.entry_column, p.entry_value});
  const std::unique_ptr<Clp_Simplex, void (*)(Clp_Simplex*)> clp{Clp_newModel(), Clp_deleteModel};
  Clp_setLogLevel(clp.get(), 0);
  Clp_loadProblem(clp.get(), p.columns(), p.rows(), a.start.data(), a.row.data(), a.value.data(),
                  p.column_lower.data(), p.column_upper.data(), p.cost.data(), p.row_lower.data(),
                  p.row_upper.data());
  Clp_setOptimizationDirection(clp.get(), -1);
  Clp_initialSolve(clp.get());
  return Clp_objectiveValue(clp.get());
}

#ifdef HEADRACE_HAS_HIGHS
[[nodiscard]] inline double solve_with_highs(const hr::lp::Problem& p) {
  const std::unique_ptr<void, void (*)(void*)> highs{Highs_create(), Highs_destroy};
  const std::vector<HighsInt> start(p.row_start.begin(), p.row_start.end());
  const std::vector<HighsInt> column(p.entry_column.begin(), p.entry_column.end());
  Highs_setBoolOptionValue(highs.get(), "output_flag", 0);
  Highs_passLp(highs.get(), p.columns(), p.rows(), p.entries(), kHighsMatrixFormatRowwise,
               kHighsObjSenseMaximize, 0, p.cost.data(), p.column_lower.data(),
               p.column_upper.data(), p.row_lower.data(), p.row_upper.data(), start.data(),
               column.data(), p.entry_value.data());
  Highs_run(highs.get());
  return Highs_getObjectiveValue(highs.get());
}
#endif

/// The least that can be done: arrays of the right size, each number stored once, nothing checked.
class Arrays {
 public:
  [[gnu::flatten]] explicit Arrays(const Data& data)
      : columns_{std::make_unique_for_overwrite<Doubles>(3 *
                                                         static_cast<std::size_t>(data.columns()))},
        rows_{std::make_unique_for_overwrite<Doubles>(2 * static_cast<std::size_t>(data.rows()))},
        values_{std::make_unique_for_overwrite<Doubles>(data.most_entries())},
        starts_{std::make_unique_for_overwrite<Ints>(data.rows() + 1)},
        indices_{std::make_unique_for_overwrite<Ints>(data.most_entries())},
        width_{data.columns()},
        height_{data.rows()} {
    starts_[0] = 0;
    write(data, *this);
  }

  int add_column(hr::Interval bounds, double cost) {
    columns_[column_] = cost;
    columns_[width_ + column_] = bounds.lower;
    columns_[2 * width_ + column_] = bounds.upper;
    return static_cast<int>(column_++);
  }
  void add_entry(int column, double value) {
    indices_[entry_] = column;
    values_[entry_++] = value;
  }
  void close_row(hr::Interval bounds) {
    rows_[row_] = bounds.lower;
    rows_[height_ + row_] = bounds.upper;
    starts_[++row_] = static_cast<int>(entry_);
  }

  [[nodiscard]] double solve() const {
    hr::lp::Problem p;
    for (std::ptrdiff_t j = 0; j < width_; ++j)
      p.add_column({columns_[width_ + j], columns_[2 * width_ + j]}, columns_[j]);
    for (std::ptrdiff_t i = 0; i < height_; ++i) {
      for (int k = starts_[i]; k < starts_[i + 1]; ++k) p.add_entry(indices_[k], values_[k]);
      p.close_row({rows_[i], rows_[height_ + i]});
    }
    return solve_with_clp(p);
  }

 private:
  using Doubles = double[];  // NOLINT(*-avoid-c-arrays): a vector would fill itself first
  using Ints = int[];        // NOLINT(*-avoid-c-arrays)

  std::unique_ptr<Doubles> columns_, rows_, values_;
  std::unique_ptr<Ints> starts_, indices_;
  std::ptrdiff_t width_, height_, column_ = 0, row_ = 0, entry_ = 0;
};

class Triplets {
 public:
  explicit Triplets(const Data& data) : matrix_(data.rows(), data.columns()) {
    for (auto* all : {&rest_.cost, &rest_.column_lower, &rest_.column_upper})
      all->reserve(data.columns());
    for (auto* all : {&rest_.row_lower, &rest_.row_upper}) all->reserve(data.rows());
    triplets_.reserve(data.most_entries());
    write(data, *this);
    matrix_.setFromTriplets(triplets_.begin(), triplets_.end());
  }

  int add_column(hr::Interval bounds, double cost) { return rest_.add_column(bounds, cost); }
  void add_entry(int column, double value) { triplets_.emplace_back(rest_.rows(), column, value); }
  void close_row(hr::Interval bounds) {
    rest_.row_lower.push_back(bounds.lower);
    rest_.row_upper.push_back(bounds.upper);
  }

  [[nodiscard]] double solve() const {
    hr::lp::Problem p = rest_;
    p.row_start.assign(matrix_.outerIndexPtr(), matrix_.outerIndexPtr() + matrix_.rows() + 1);
    p.entry_column.assign(matrix_.innerIndexPtr(), matrix_.innerIndexPtr() + matrix_.nonZeros());
    p.entry_value.assign(matrix_.valuePtr(), matrix_.valuePtr() + matrix_.nonZeros());
    return solve_with_clp(p);
  }

 private:
  hr::lp::Problem rest_;
  std::vector<Eigen::Triplet<double>> triplets_;
  Eigen::SparseMatrix<double, Eigen::RowMajor> matrix_;
};

class Coin {
 public:
  explicit Coin(const Data& data) { write(data, *this); }

  int add_column(hr::Interval bounds, double cost) {
    model_.setColumnBounds(columns_, bounds.lower, bounds.upper);
    model_.setColumnObjective(columns_, cost);
    return columns_++;
  }
  void add_entry(int column, double value) {
    indices_.push_back(column);
    values_.push_back(value);
  }
  void close_row(hr::Interval bounds) {
    model_.addRow(static_cast<int>(values_.size()), indices_.data(), values_.data(), bounds.lower,
                  bounds.upper);
    indices_.clear();
    values_.clear();
  }

  [[nodiscard]] double solve() {
    hr::lp::Problem p;
    for (int j = 0; j < columns_; ++j)
      p.add_column({model_.columnLower(j), model_.columnUpper(j)}, model_.columnObjective(j));
    for (int i = 0; i < model_.numberRows(); ++i) {
      for (CoinModelLink at = model_.firstInRow(i); at.column() >= 0; at = model_.next(at))
        p.add_entry(at.column(), at.value());
      p.close_row({model_.rowLower(i), model_.rowUpper(i)});
    }
    return solve_with_clp(p);
  }

 private:
  CoinModel model_;
  int columns_ = 0;
  std::vector<int> indices_;
  std::vector<double> values_;
};

#ifdef HEADRACE_HAS_GLPK
/// GLPK counts from 1.
class GlpkApi {
 public:
  explicit GlpkApi(const Data& data) {
    glp_set_obj_dir(lp_.get(), GLP_MAX);
    glp_add_cols(lp_.get(), data.columns());
    glp_add_rows(lp_.get(), data.rows());
    write(data, *this);
  }

  int add_column(hr::Interval bounds, double cost) {
    glp_set_col_bnds(lp_.get(), columns_ + 1, kind(bounds), bounds.lower, bounds.upper);
    glp_set_obj_coef(lp_.get(), columns_ + 1, cost);
    return columns_++;
  }
  void add_entry(int column, double value) {
    indices_.push_back(column + 1);
    values_.push_back(value);
  }
  void close_row(hr::Interval bounds) {
    glp_set_row_bnds(lp_.get(), ++rows_, kind(bounds), bounds.lower, bounds.upper);
    glp_set_mat_row(lp_.get(), rows_, static_cast<int>(values_.size()) - 1, indices_.data(),
                    values_.data());
    indices_.resize(1);
    values_.resize(1);
  }

  [[nodiscard]] double solve() {
    glp_term_out(GLP_OFF);
    glp_scale_prob(lp_.get(), GLP_SF_AUTO);
    glp_simplex(lp_.get(), nullptr);
    return glp_get_obj_val(lp_.get());
  }

 private:
  [[nodiscard]] static int kind(hr::Interval bounds) {
    if (bounds.upper == hr::infinity) return GLP_LO;
    return bounds.lower == bounds.upper ? GLP_FX : GLP_DB;
  }

  std::unique_ptr<glp_prob, void (*)(glp_prob*)> lp_{glp_create_prob(), glp_delete_prob};
  int columns_ = 0;
  int rows_ = 0;
  std::vector<int> indices_{0};
  std::vector<double> values_{0};
};
#endif

}  // namespace chain
