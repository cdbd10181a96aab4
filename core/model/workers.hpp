#pragma once

#include <cstddef>
#include <functional>

namespace nowait {

/// `wanted`, or for 0 the number of cores that this process may use.
[[nodiscard]] unsigned thread_count(unsigned wanted);

/// Calls `work(job, thread)` for all jobs below `jobs` on up to `threads` threads, the caller's included.
/// An exception stops them all, and reaches the caller.
void run_jobs(std::size_t jobs, std::size_t threads,
              const std::function<void(std::size_t, std::size_t)>& work);

}  // namespace nowait
