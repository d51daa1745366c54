/// Constraint substitution, as an entry in a list of methods.
#pragma once

#include <string_view>

namespace headrace::methods {

/// A constraint on one slot alone becomes the same constraint on the slot's argument, with no
/// error. It approximates nothing, so it serves no other use, and `MethodFor` passes over it.
struct Substitution {
  static constexpr std::string_view name = "substitution";  ///< what explanations call the method
};

}  // namespace headrace::methods
