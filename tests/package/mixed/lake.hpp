/// What the header-only half of a mixed program gives to the half that is compiled once.
#pragma once

#include <headrace/headrace.hpp>

struct Lake {
  headrace::Model model;
  headrace::Variable release;
  headrace::AnySeries power;
};

Lake make_lake();
headrace::Solution solve_header_only(const headrace::Model& model);
