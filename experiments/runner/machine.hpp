#pragma once

#include <cstddef>
#include <cstdint>
#include <string>

namespace nowait {

[[nodiscard]] std::string cpu_model();

/// The processor time that all threads of this process have had so far.
[[nodiscard]] double own_processor_seconds();
/// The same for the processes below this one that have ended and were waited for.
[[nodiscard]] double children_processor_seconds();

/// Time that passes, or only that in which a processor works for us, which a busy machine does not lengthen.
enum class Timer { clock, processor };

/// The yardstick for all timings: the best of three times that std::sort takes for `count` random 32-bit
/// numbers.
[[nodiscard]] double yardstick_seconds(std::size_t count, Timer timer = Timer::clock);

/// The yardstick of run records: 65,536 numbers, in processor time. The machine's speed drifts, so it is
/// timed again once it is a second old.
[[nodiscard]] double recent_yardstick_seconds();

}  // namespace nowait
