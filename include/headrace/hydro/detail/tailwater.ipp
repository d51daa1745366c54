/// The definitions of `hydro/tailwater.hpp`.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/hydro/tailwater.hpp>

namespace headrace::hydro::detail {

HEADRACE_INLINE std::vector<SurfaceBlock> blocks_by_stage(const std::vector<double>& outflow,
                                                          const std::vector<double>& stage,
                                                          const std::vector<double>& tailwater,
                                                          const std::string& name) {
  const auto by_outflow =
      Surface<Nonconvex>::from_columns(outflow, stage, tailwater, {Beyond::extend, name});
  const std::vector<SurfaceBlock> given = by_outflow.blocks();
  std::vector<double> stages = stage;
  std::sort(stages.begin(), stages.end());
  stages.erase(std::unique(stages.begin(), stages.end()), stages.end());

  std::vector<SurfaceBlock> blocks;
  for (const double level : stages) {
    SurfaceBlock& block = blocks.emplace_back(SurfaceBlock{.z = level});
    for (const SurfaceBlock& flow : given) {
      block.x.push_back(flow.z);
      block.y.push_back(by_outflow(level, flow.z));
    }
  }
  return blocks;
}

}  // namespace headrace::hydro::detail
