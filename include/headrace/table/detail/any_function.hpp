/// The one interface through which a model sees all that is nonlinear: a table, an operator such as
/// a product, or a user's smooth function.
///
/// The function itself is the truth. What needs geometry, such as pieces or a mesh, takes it from
/// an outline: a table that follows the function where its arguments can be. A table is its own
/// outline.
#pragma once

#include <cstddef>
#include <cstdint>
#include <headrace/core/error.hpp>
#include <headrace/core/interval.hpp>
#include <headrace/table/detail/inverse.hpp>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace headrace::detail {

class Table;

/// constant + x_rate x + z_rate z
struct Facet {
  double constant = 0;
  double x_rate = 0;
  double z_rate = 0;

  [[nodiscard]] double operator()(double x, double z) const {
    return constant + x_rate * x + z_rate * z;
  }
};

struct OutlineRequest {
  Interval x{};  ///< what the arguments can reach. It may be open
  Interval z{};
  Interval operating{};  ///< the part of `x` that pieces are made for
  double tolerance = 0;  ///< that pieces are to keep. Zero leaves it to the function
  bool coarse = false;   ///< the outline's own points are to be used, so it should have few
};

struct Outline {
  std::shared_ptr<const Table> table{};
  Interval gap{0, 0};    ///< the least and the most of the table minus the function
  double tolerance = 0;  ///< how far pieces may be from the table
};

/// What a function throws if the user's callable fails. A caller that knows the step adds it.
class FunctionFailure : public Error {
 public:
  FunctionFailure(const std::string& slot, const std::string& cause, double at_x, double at_z)
      : Error{slot + ": " + cause}, x{at_x}, z{at_z}, name_length_{slot.size()} {}

  /// The message, under another name for the slot.
  [[nodiscard]] std::string for_cell(const std::string& name) const {
    return name + (what() + name_length_);
  }

  double x;
  double z;

 private:
  std::size_t name_length_;
};

/// Immutable. A function of one argument ignores z. Past its domain, a function goes on along its
/// slope there, unless it is a table that clamps.
class AnyFunction {
 public:
  enum class Family : std::uint8_t {
    table,
    kink,     ///< the least or the greatest of its `facets`
    product,  ///< x z
    smooth,   ///< a square, or a user's function. No outline of it is exact
    shared,   ///< z g(x / z), for z like units that each follow its `unit_curve` g
  };

  AnyFunction(const AnyFunction&) = delete;
  AnyFunction& operator=(const AnyFunction&) = delete;
  virtual ~AnyFunction() = default;

  [[nodiscard]] Family family() const { return family_; }
  [[nodiscard]] bool is_table() const { return family_ == Family::table; }
  [[nodiscard]] bool is_smooth() const { return family_ == Family::smooth; }

  /// Whether it has two arguments.
  [[nodiscard]] bool is_surface() const { return is_surface_; }

  /// Where it has a value.
  [[nodiscard]] Interval x_domain() const { return x_domain_; }
  [[nodiscard]] Interval z_domain() const { return z_domain_; }

  [[nodiscard]] virtual double operator()(double x, double z) const = 0;

  /// The derivatives. At a bend, the mean of the slopes on its two sides.
  [[nodiscard]] virtual double x_slope(double x, double z) const = 0;
  [[nodiscard]] virtual double z_slope(double x, double z) const = 0;

  /// The derivative by x, which is axis 0, or else by z.
  [[nodiscard]] double slope_along(int axis, double x, double z) const {
    return axis == 0 ? x_slope(x, z) : z_slope(x, z);
  }

  /// The values that it takes over the given x and z.
  [[nodiscard]] virtual Interval image(Interval x, Interval z) const = 0;

  /// A table gives one with no `table`, which stands for itself.
  [[nodiscard]] virtual Outline outline(const OutlineRequest& request) const = 0;

  /// The planes that a kink is made of. All have one `z_rate`, and its outline leaves z out.
  [[nodiscard]] virtual std::span<const Facet> facets() const { return {}; }

  /// What each of the units follows that share x.
  [[nodiscard]] virtual const Polyline* unit_curve() const { return nullptr; }

  /// For a smooth function, the stretches of x on which it lies within `levels` at one z. It runs
  /// one way between each two of the `knots`, and a stretch that reaches an outer one is left open.
  [[nodiscard]] virtual std::vector<Band> where(const std::vector<double>& /*knots*/, double /*z*/,
                                                const Band& /*levels*/) const {
    return {};
  }

 protected:
  AnyFunction(Family family, bool is_surface, Interval x_domain = {}, Interval z_domain = {})
      : family_{family}, is_surface_{is_surface}, x_domain_{x_domain}, z_domain_{z_domain} {}

  void set_domain(Interval x, Interval z) {
    x_domain_ = x;
    z_domain_ = z;
  }

 private:
  Family family_;
  bool is_surface_;
  Interval x_domain_;
  Interval z_domain_;
};

}  // namespace headrace::detail
