/// Checks for users' own tests. They need no particular test framework.
#pragma once

#include <headrace/testing/accuracy.hpp>
#include <headrace/testing/conformance.hpp>
#include <headrace/testing/method_conformance.hpp>
#include <headrace/testing/properties.hpp>
