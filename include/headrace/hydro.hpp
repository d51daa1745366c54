/// Reservoirs, plants and what links them.
#pragma once

#include <headrace/hydro/plant.hpp>
#include <headrace/hydro/reservoir.hpp>
#include <headrace/hydro/river.hpp>
