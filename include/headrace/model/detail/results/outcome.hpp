/// Solves a lowered model, and keeps what it takes to read the answer.
#pragma once

#include <memory>
#include <utility>

#include <headrace/lp/session.hpp>
#include <headrace/model/detail/lowering/lowering.hpp>
#include <headrace/model/detail/lowering/names.hpp>
#include <headrace/model/detail/results/slot_values.hpp>

namespace headrace::detail {

/// All that one solve leaves behind.
struct Outcome {
  LoweringRecord record{};
  lp::Result result{};
  SlotValues slot_values{};
  int lp_solves = 1;

  Outcome(LoweringRecord lowered, lp::Result answer)
      : record{std::move(lowered)}, result{std::move(answer)} {
    if (result.feasible) slot_values = SlotValueReader{record, result.values}.read();
  }
};

[[nodiscard]] inline std::shared_ptr<Outcome> solve_lowered(lp::Session& session, Lowered lowered) {
  lp::Result result =
      session.solve(std::move(lowered.problem), [&] { return make_names(lowered.record, true); });
  if (result.status == Status::infeasible || result.status == Status::unbounded) {
    result.message += result.message.empty() ? "" : " ";
    result.message += lowered.record.exact() || lowered.record.form_source
                          ? "Model::diagnose names the cause."
                          : "This may be true of the linearization alone: solve with hr::Refine, "
                            "or ask Model::diagnose.";
  }
  return std::make_shared<Outcome>(std::move(lowered.record), std::move(result));
}

}  // namespace headrace::detail
