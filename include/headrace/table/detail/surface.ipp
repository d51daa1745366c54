/// The definitions of `table/surface.hpp`.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <headrace/core/detail/inline.hpp>
#include <headrace/table/surface.hpp>

namespace headrace::detail {

HEADRACE_INLINE std::shared_ptr<const Table> make_surface(std::vector<SurfaceBlock> given,
                                                          TableOptions options) {
  if (options.name.empty()) options.name = "surface";
  if (given.size() < 2) {
    fail("{}: {} block(s). Give two or more values of z, or use a Curve.", options.name,
         given.size());
  }
  const bool falling = given.back().z < given.front().z;
  std::vector<Block> blocks;
  int row = 1;
  for (SurfaceBlock& block : given) {
    if (!std::isfinite(block.z)) {
      fail("{}: z is {} at row {}. Give a finite number.", options.name, block.z, row);
    }
    if (!blocks.empty() && (falling ? block.z >= blocks.back().z : block.z <= blocks.back().z)) {
      fail("{}: row {} is out of order (z = {} after {}). Sort the rows by z, one block to each.",
           options.name, row, block.z, blocks.back().z);
    }
    const std::string name = formatted("{} at z = {}", options.name, block.z);
    blocks.push_back(make_block(name, std::move(block.x), std::move(block.y), row));
    blocks.back().z = block.z;
    row += blocks.back().points.size();
  }
  if (falling) std::reverse(blocks.begin(), blocks.end());
  return std::make_shared<const Table>(std::move(blocks), std::move(options));
}

HEADRACE_INLINE std::vector<SurfaceBlock> blocks_of_columns(const std::vector<double>& z,
                                                            const std::vector<double>& x,
                                                            const std::vector<double>& y,
                                                            const std::string& name) {
  if (z.size() != x.size() || z.size() != y.size()) {
    detail::fail("{}: the columns have {}, {} and {} rows. Make them equally long.",
                 name.empty() ? "surface" : name, z.size(), x.size(), y.size());
  }
  std::vector<SurfaceBlock> blocks;
  for (std::size_t i = 0; i < z.size(); ++i) {
    if (i == 0 || z[i] != z[i - 1]) blocks.push_back({.z = z[i]});
    blocks.back().x.push_back(x[i]);
    blocks.back().y.push_back(y[i]);
  }
  return blocks;
}

HEADRACE_INLINE std::vector<SurfaceBlock> blocks_of(const Table& table) {
  std::vector<SurfaceBlock> all;
  for (const detail::Block& block : table.blocks()) {
    all.push_back({block.z, block.points.x, block.points.y});
  }
  return all;
}

}  // namespace headrace::detail
