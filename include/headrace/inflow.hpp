/// Uncertain inflows: PAR(p) models, opening trees, Karhunen-Loeve, and what to do about negative
/// values.
#pragma once

#include <headrace/inflow/intake.hpp>
#include <headrace/inflow/karhunen_loeve.hpp>
#include <headrace/inflow/openings.hpp>
#include <headrace/inflow/par_fit.hpp>
