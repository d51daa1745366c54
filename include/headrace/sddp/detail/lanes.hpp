/// Shares work out among lanes, each with solvers of its own.
///
/// What a lane solves, and in what order, does not depend on where it runs, so neither does the
/// result.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <headrace/sddp/detail/packet.hpp>
#include <headrace/sddp/detail/stage_solver.hpp>
#include <headrace/sddp/detail/study.hpp>

namespace headrace::sddp::detail {

/// A solver for each node, made when it is first asked for. Its study must outlive it.
class Lane {
 public:
  explicit Lane(const Study& study) : study_{&study}, solvers_(study.nodes.size()) {}

  [[nodiscard]] StageSolver& solver(int node, const SharedProgram& program) {
    if (!solvers_[node]) solvers_[node].emplace(study_->sessions);
    solvers_[node]->load(program, study_->nodes[node].future);
    return *solvers_[node];
  }

  [[nodiscard]] StageSolver& solver(const Outcome& outcome) {
    return solver(outcome.node, study_->nodes[outcome.node].programs[outcome.opening]);
  }

 private:
  const Study* study_;
  std::vector<std::optional<StageSolver>> solvers_;
};

/// Has the lanes `write` a packet for each of `count` items, and then has every process `read` them
/// in order.
template <std::invocable<int, int, Packet&> Write, std::invocable<int, Packet&> Read>
void share_out(const Options& options, int count, const Write& write, const Read& read) {
  const int lanes = (std::min)(count, options.passes);
  if (lanes == 0) return;
  std::vector<Packet> packets;
  for (Vector& numbers : options.executor.map(lanes, [&](int lane) {
         Packet packet;
         for (int item = lane; item < count; item += lanes) write(lane, item, packet);
         return std::move(packet).numbers();
       }))
    packets.emplace_back(std::move(numbers));
  for (int item = 0; item < count; ++item) read(item, packets[item % lanes]);
}

}  // namespace headrace::sddp::detail
