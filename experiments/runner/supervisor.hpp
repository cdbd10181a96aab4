// Runs untrusted work under a time and a memory limit, and leaves none of its processes behind.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace nowait {

struct Supervised {
    enum class End { exited, signalled, out_of_time, out_of_memory };

    End end = End::exited;
    /// The exit code or the signal.
    int code = 0;
    /// What the work returned.
    std::string result;
    /// The last mebibyte of each.
    std::string standard_output;
    std::string standard_error;
    double seconds = 0;
    /// The processor time of all its processes, and the time in which they all slept. That leaves out any
    /// wait for a processor.
    double used_seconds = 0;
    /// Resident memory of all its processes together.
    std::int64_t peak_bytes = 0;
};

/// To be called once in a process that is made for supervising. It then adopts orphans, is out of reach
/// of the terminal's signals, and takes SIGTERM as the order to stop its work and clean up.
void become_supervisor();

/// Runs `work` in a child process, and kills all processes below this one when that ends or passes a
/// limit. Memory is sampled every 10 ms, so a limit binds programs that reserve much more than they use.
[[nodiscard]] Supervised supervise(const std::function<std::string()>& work, double seconds,
                                   std::int64_t bytes);

}  // namespace nowait
