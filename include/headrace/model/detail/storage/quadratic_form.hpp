/// Finds out whether some products and squares are concave or convex together.
///
/// With x counted from a centre, they are x'Ax + g'x + c. Symmetric elimination gives A = L D L'.
/// If all of D has one sign the form is semidefinite, and is the sum of d_k (l_k' x)^2: squares
/// that all bend one way, so that each can take pieces. This is the usual way to make a quadratic
/// program separable.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <headrace/model/detail/storage/unnamed_slots.hpp>
#include <map>
#include <optional>
#include <utility>
#include <vector>

namespace headrace::detail {

/// `coefficient * left * right`
struct QuadraticTerm {
  double coefficient = 0;
  LinearSum left{};
  LinearSum right{};
};

/// A linear sum, plus each of `squares` squared and times its weight.
struct SumOfSquares {
  LinearSum linear{};
  std::vector<std::pair<double, LinearSum>> squares{};
};

class QuadraticForm {
 public:
  /// `centre` gives a value that each cell can take. Counting from there keeps a high datum out of
  /// the squares. None, if the form is indefinite, or too dense to be worth it.
  [[nodiscard]] static std::optional<SumOfSquares> separate(
      const std::vector<QuadraticTerm>& terms, const std::function<double(Cell)>& centre) {
    QuadraticForm form{terms, centre};
    for (const QuadraticTerm& term : terms) form.add(term);
    if (!form.eliminate()) return std::nullopt;
    form.result_.linear.net();
    return std::move(form.result_);
  }

 private:
  /// A pivot that is a smaller share of what was added up to make it is zero.
  static constexpr double least_pivot = 1e-11;
  static constexpr std::size_t most_updates = 2'000'000;

  /// Cells go in the order of their steps, so that a form that links nearby steps stays sparse.
  QuadraticForm(const std::vector<QuadraticTerm>& terms,
                const std::function<double(Cell)>& centre) {
    for (const QuadraticTerm& term : terms) {
      for (const LinearSum* factor : {&term.left, &term.right}) {
        for (const StoredTerm part : factor->terms)
          places_[{part.cell().step, part.cell().quantity}] = 0;
      }
    }
    for (auto& [key, place] : places_) {
      place = cells_.size();
      cells_.push_back({key.second, key.first});
      centres_.push_back(centre(cells_.back()));
    }
    rows_.resize(cells_.size());
    sizes_.resize(cells_.size());
  }

  [[nodiscard]] std::size_t place_of(StoredTerm term) const {
    return places_.at({term.cell().step, term.cell().quantity});
  }

  void add_entry(std::size_t i, std::size_t j, double value) {
    double& entry = rows_[(std::min)(i, j)][(std::max)(i, j)];
    entry = add_cancelling(entry, value);
    if (i == j) sizes_[i] += std::abs(value);
  }

  /// Adds `factor` times the distance of a cell from its centre.
  void add_offset(LinearSum& sum, std::size_t place, double factor) const {
    sum.add({{{cells_[place], 1}}, -centres_[place]}, factor);
  }

  void add(const QuadraticTerm& term) {
    const auto at_centre = [&](const LinearSum& factor) {
      double value = factor.constant;
      for (const StoredTerm part : factor.terms)
        value = add_cancelling(value, part.coefficient() * centres_[place_of(part)]);
      return value;
    };
    const double left = at_centre(term.left);
    const double right = at_centre(term.right);
    result_.linear.add_constant(term.coefficient * left * right);
    for (const StoredTerm b : term.right.terms)
      add_offset(result_.linear, place_of(b), term.coefficient * left * b.coefficient());
    for (const StoredTerm a : term.left.terms) {
      add_offset(result_.linear, place_of(a), term.coefficient * right * a.coefficient());
      for (const StoredTerm b : term.right.terms) {
        const double value = term.coefficient * a.coefficient() * b.coefficient();
        add_entry(place_of(a), place_of(b), place_of(a) == place_of(b) ? value : value / 2);
      }
    }
  }

  /// Says whether the matrix is semidefinite. Then a pivot of zero has a row of zeros, so none is
  /// exchanged.
  [[nodiscard]] bool eliminate() {
    std::size_t updates = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      const double pivot = rows_[i][i];
      rows_[i].erase(i);
      std::erase_if(rows_[i], [&](const auto& entry) {
        return std::abs(entry.second) <=
               least_pivot * std::sqrt(sizes_[i]) * std::sqrt(sizes_[entry.first]);
      });
      if (std::abs(pivot) <= least_pivot * sizes_[i]) {
        if (!rows_[i].empty()) return false;
        continue;
      }
      if (!result_.squares.empty() && (pivot > 0) != (result_.squares[0].first > 0)) return false;
      updates += rows_[i].size() * rows_[i].size();
      if (updates > most_updates) return false;
      LinearSum& base = result_.squares.emplace_back(pivot, LinearSum{}).second;
      add_offset(base, i, 1);
      for (auto a = rows_[i].begin(); a != rows_[i].end(); ++a) {
        add_offset(base, a->first, a->second / pivot);
        for (auto b = a; b != rows_[i].end(); ++b)
          add_entry(a->first, b->first, -a->second / pivot * b->second);
      }
    }
    return true;
  }

  std::map<std::pair<int, int>, std::size_t> places_;  ///< by step and quantity
  std::vector<Cell> cells_;
  std::vector<double> centres_;
  std::vector<std::map<std::size_t, double>> rows_;  ///< of the matrix, from its diagonal on
  std::vector<double> sizes_;                        ///< of what was added up on the diagonal
  SumOfSquares result_;
};

}  // namespace headrace::detail
