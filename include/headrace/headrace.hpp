/// The modelling core. Add one header from `solvers/`.
///
/// It leaves out what costs compile time and is not needed to build an LP: `lp/eigen.hpp`, and
/// the other headers of this folder, from `io.hpp` and `hydro.hpp` on.
#pragma once

#include <headrace/core.hpp>
#include <headrace/expr.hpp>
#include <headrace/linearize.hpp>
#include <headrace/lp.hpp>
#include <headrace/model/model.hpp>
#include <headrace/model/pieces.hpp>
#include <headrace/table.hpp>
#include <headrace/version.hpp>
