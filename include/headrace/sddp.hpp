/// Multistage planning under uncertain inflow. For PAR(p) models, include inflow.hpp too.
#pragma once

#include <headrace/sddp/planner.hpp>
