/// An executor over MPI's ranks. Link `headrace::mpi`, and start the program with `mpirun`.
///
/// Every rank runs the same program and gets all results. Print and save on rank 0 alone.
#pragma once

#include <mpi.h>

#include <cstddef>
#include <exception>
#include <memory>
#include <numeric>
#include <string>
#include <vector>

#include <headrace/core/executor.hpp>

namespace headrace {

/// An `Executor` that shares tasks out among the ranks. Every rank must make the same calls.
class Mpi {
 public:
  /// Starts MPI unless the program has, and then ends it with the last copy of this. Each rank runs
  /// its tasks on `threads`.
  explicit Mpi(Threads threads = {1}, MPI_Comm ranks = MPI_COMM_WORLD)
      : threads_{threads}, ranks_{ranks} {
    int started = 0;
    int ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (ended != 0)
      detail::fail(
          "MPI has been ended, and cannot start again. Keep one hr::Mpi for the whole program.");
    if (started == 0) {
      MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &started);
      life_ = std::shared_ptr<void>{nullptr, [](void*) { MPI_Finalize(); }};
    }
    MPI_Comm_rank(ranks_, &rank_);
    MPI_Comm_size(ranks_, &size_);
  }

  /// The number of this process, from 0.
  [[nodiscard]] int rank() const { return rank_; }
  /// The number of processes.
  [[nodiscard]] int size() const { return size_; }

  /// What a task throws comes back on every rank as an `Error` with its message.
  [[nodiscard]] std::vector<std::vector<double>> map(int tasks, const Task& task) const {
    detail::check_tasks(tasks);
    // Each result travels after its length. A message has the negative of one more than its length.
    std::vector<double> mine;
    for (const std::vector<double>& packed :
         threads_.map((tasks - rank_ + size_ - 1) / size_,
                      [&](int k) { return run(task, rank_ + k * size_); })) {
      mine.insert(mine.end(), packed.begin(), packed.end());
    }
    const int length = static_cast<int>(mine.size());
    std::vector<int> lengths(size_);
    MPI_Allgather(&length, 1, MPI_INT, lengths.data(), 1, MPI_INT, ranks_);
    std::vector<int> starts(size_);
    std::exclusive_scan(lengths.begin(), lengths.end(), starts.begin(), 0);
    std::vector<double> all(starts.back() + lengths.back());
    MPI_Allgatherv(mine.data(), length, MPI_DOUBLE, all.data(), lengths.data(), starts.data(),
                   MPI_DOUBLE, ranks_);

    std::vector<std::vector<double>> results;
    results.reserve(tasks);
    for (int i = 0; i < tasks; ++i) {
      int& at = starts[i % size_];
      const int count = static_cast<int>(all[at++]);
      const auto first = all.begin() + at;
      if (count < 0) {
        std::string message;
        for (int k = 0; k < -count - 1; ++k) message += static_cast<char>(first[k]);
        throw Error{message};
      }
      results.emplace_back(first, first + count);
      at += count;
    }
    return results;
  }

 private:
  [[nodiscard]] static std::vector<double> run(const Task& task, int index) {
    std::string message = "A task threw something that is no std::exception.";
    try {
      std::vector<double> result = task(index);
      result.insert(result.begin(), static_cast<double>(result.size()));
      return result;
    } catch (const std::exception& error) {
      message = error.what();
    } catch (...) {  // NOLINT(bugprone-empty-catch): the other ranks wait, so it must go to them
    }
    std::vector<double> packed{-1 - static_cast<double>(message.size())};
    packed.insert(packed.end(), message.begin(), message.end());
    return packed;
  }

  Threads threads_;
  MPI_Comm ranks_;
  int rank_ = 0;
  int size_ = 1;
  std::shared_ptr<void> life_;
};

}  // namespace headrace
