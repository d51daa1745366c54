/// The definitions of `Model::diagnose`.
#pragma once

#include <exception>
#include <functional>
#include <headrace/core/detail/inline.hpp>
#include <headrace/model/detail/diagnosis/diagnoser.hpp>
#include <headrace/model/model.hpp>

namespace headrace::detail {

HEADRACE_INLINE Diagnosis Diagnosing::run(const Model& model, lp::Session& session) const {
  // It is no `Error`, so that nothing on the way takes it for a solver's failure.
  struct Cancelled : std::exception {};
  int solves = 0;
  std::function<void()>& watcher = Access::watcher(session);
  if (options.progress)
    watcher = [&] {
      if (!options.progress(solves++)) throw Cancelled{};
    };
  try {
    Diagnosis found = Diagnoser{Access::prepared(model), session}.run();
    watcher = nullptr;
    return found;
  } catch (const Cancelled&) {
    watcher = nullptr;
    return {.cancelled = true};
  } catch (...) {
    watcher = nullptr;
    throw;
  }
}

}  // namespace headrace::detail
