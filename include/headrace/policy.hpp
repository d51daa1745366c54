/// Prioritized goals.
#pragma once

#include <headrace/policy/policy.hpp>
