#pragma once

#include <chrono>
#include <cmath>
#include <limits>

namespace nowait {

/// Wall-clock seconds since construction.
class Stopwatch {
public:
    [[nodiscard]] double seconds() const {
        return std::chrono::duration<double>(Clock::now() - start_).count();
    }

    /// The seconds so far; then starts again.
    double lap() {
        const double elapsed = seconds();
        start_ = Clock::now();
        return elapsed;
    }

private:
    using Clock = std::chrono::steady_clock;
    Clock::time_point start_ = Clock::now();
};

/// A time limit that runs from its construction. The default one never passes.
class TimeLimit {
public:
    TimeLimit() = default;
    explicit TimeLimit(double seconds) : seconds_(seconds) {}

    [[nodiscard]] bool is_set() const { return std::isfinite(seconds_); }
    [[nodiscard]] double seconds_left() const { return seconds_ - watch_.seconds(); }
    [[nodiscard]] bool passed() const { return is_set() && seconds_left() <= 0; }

    /// This limit if one is set, else `seconds` from now.
    [[nodiscard]] TimeLimit or_else(double seconds) const { return is_set() ? *this : TimeLimit(seconds); }

private:
    Stopwatch watch_;
    double seconds_ = std::numeric_limits<double>::infinity();
};

}  // namespace nowait
