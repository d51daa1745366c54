/// Reservoirs, plants and what links them.
#pragma once

#include <headrace/hydro/canal.hpp>
#include <headrace/hydro/generating_unit.hpp>
#include <headrace/hydro/plant.hpp>
#include <headrace/hydro/pump.hpp>
#include <headrace/hydro/reach.hpp>
#include <headrace/hydro/reservoir.hpp>
#include <headrace/hydro/reversible.hpp>
#include <headrace/hydro/river.hpp>
