/// Tables and series in, CSV out.
#pragma once

#include <headrace/io/csv_writer.hpp>
#include <headrace/io/file.hpp>
#include <headrace/io/series.hpp>
#include <headrace/io/sheet.hpp>
