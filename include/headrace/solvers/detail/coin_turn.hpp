/// The searches of Cbc and SYMPHONY keep global state, and replace the handler of SIGINT.
#pragma once

#include <csignal>
#include <mutex>

namespace headrace::detail {

/// One thread's turn. At its end the program has its own SIGINT handler back.
class CoinTurn {
 public:
  CoinTurn(const CoinTurn&) = delete;
  CoinTurn& operator=(const CoinTurn&) = delete;
#ifdef _WIN32
  CoinTurn() : handler_{std::signal(SIGINT, SIG_DFL)} { std::signal(SIGINT, handler_); }
  ~CoinTurn() { std::signal(SIGINT, handler_); }
#else
  CoinTurn() { sigaction(SIGINT, nullptr, &handler_); }
  ~CoinTurn() { sigaction(SIGINT, &handler_, nullptr); }
#endif

 private:
  [[nodiscard]] static std::mutex& mutex() {
    static std::mutex one;
    return one;
  }

  std::lock_guard<std::mutex> lock_{mutex()};
#ifdef _WIN32
  void (*handler_)(int);
#else
  struct sigaction handler_{};
#endif
};

}  // namespace headrace::detail
