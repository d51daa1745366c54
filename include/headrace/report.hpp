/// A solution as one HTML page.
#pragma once

#include <headrace/report/page.hpp>
