/// Robust operation: expected utility with chance constraints. For Karhunen-Loeve, include
/// inflow.hpp too.
#pragma once

#include <headrace/robust/derivative_check.hpp>
#include <headrace/robust/model_system.hpp>
#include <headrace/robust/pool_routing.hpp>
#include <headrace/robust/problem.hpp>
