/// A solution, or figures of your own, as one HTML page.
#pragma once

#include <headrace/report/figures.hpp>
#include <headrace/report/page.hpp>
