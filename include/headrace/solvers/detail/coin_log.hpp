/// The log of a COIN-OR solver. Their C interfaces have a callback too, but print all the same.
#pragma once

#include <CoinMessageHandler.hpp>
#include <concepts>

#include <headrace/lp/adapter.hpp>

namespace headrace::detail {

/// A solver copies its handler, also for its threads.
class CoinLog final : public CoinMessageHandler {
 public:
  explicit CoinLog(const SolverLog& log) : writer_{log} { setLogLevel(log ? 1 : 0); }

  int print() override {
    writer_.write(formatted("{}\n", messageBuffer()));
    return 0;
  }

  [[nodiscard]] CoinMessageHandler* clone() const override { return new CoinLog{*this}; }

  void finish() { writer_.finish(); }

 private:
  lp::LogWriter writer_;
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
