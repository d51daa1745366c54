/// The log of a COIN-OR solver. Their C interfaces have a callback too, but print all the same.
#pragma once

#include <CoinMessageHandler.hpp>
#include <concepts>
#include <memory>
#include <mutex>

#include <headrace/lp/adapter.hpp>

namespace headrace::detail {

/// A solver copies its handler, also for its threads, so the copies share one writer.
class CoinLog final : public CoinMessageHandler {
 public:
  explicit CoinLog(const SolverLog& log) : shared_{std::make_shared<Shared>(log)} {
    setLogLevel(log ? 1 : 0);
  }

  int print() override {
    const std::scoped_lock lock{shared_->mutex};
    shared_->writer.write(messageBuffer());
    shared_->writer.write("\n");
    return 0;
  }

  [[nodiscard]] CoinMessageHandler* clone() const override { return new CoinLog{*this}; }

  void finish() { shared_->writer.finish(); }

 private:
  struct Shared {
    explicit Shared(const SolverLog& log) : writer{log} {}
    lp::LogWriter writer;
    std::mutex mutex;
  };

  std::shared_ptr<Shared> shared_;
};

/// A search silences the handler of its LP solver, so it needs one apart from its own.
struct CoinLogs {
  explicit CoinLogs(const SolverLog& log) : main{log}, nodes{main} { nodes.setLogLevel(0); }

  /// `search` is a `CbcModel`, which must not outlive this.
  template <std::destructible Search>
  void attach(Search& search) {
    search.passInMessageHandler(&main);
    search.solver()->passInMessageHandler(&nodes);
  }

  CoinLog main;
  CoinLog nodes;
};

}  // namespace headrace::detail
