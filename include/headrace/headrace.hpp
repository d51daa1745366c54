/// The modelling core. Add one header from `solvers/`.
///
/// It leaves out what costs compile time and is not needed to build an LP: `lp/eigen.hpp`,
/// `io.hpp`, `hydro.hpp` and `testing.hpp`.
#pragma once

#include <headrace/core.hpp>
#include <headrace/expr.hpp>
#include <headrace/linearize.hpp>
#include <headrace/lp.hpp>
#include <headrace/model/model.hpp>
#include <headrace/model/pieces.hpp>
#include <headrace/table.hpp>
