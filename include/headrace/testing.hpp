/// Checks for users' own tests. They need no particular test framework.
#pragma once

#include <headrace/testing/conformance.hpp>
