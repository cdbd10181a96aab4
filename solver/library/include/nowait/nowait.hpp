#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

// The public interface of nowait: read or state a problem, solve it, verify a schedule.
// Link the CMake target nowait::nowait. Nothing here prints or exits.

#pragma GCC visibility push(default)

namespace nowait {
inline namespace v1 {

/// Bad input, a stated limit exceeded, or a method that does not cover the problem.
class Error : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A stream of the slot model. Switches count from 1, and the period is in slots.
struct ChainStream {
    std::string name;
    std::uint32_t src = 1;
    std::uint32_t dst = 1;
    std::int64_t period = 1;
    std::optional<std::int64_t> jitter = std::nullopt;
};

/// As the command line's options of the same names. Only `strict` applies to the slot model.
struct Constraints {
    bool strict = false;
    bool within_period = false;
    std::int64_t tick = 1;
    std::int64_t guard = 0;
    std::int64_t overhead = 0;
};

struct Settings {
    /// auto, exact, paper, z3, first-fit, tabu or anneal. z3 forks child processes, and auto may call it.
    std::string method = "auto";
    std::optional<double> time_limit_seconds = std::nullopt;
    /// 0 means all cores.
    unsigned threads = 0;
    std::uint64_t seed = 1;
};

/// Per stream, the injection times of its frames 0 to k - 1, which repeat every k periods.
using Times = std::vector<std::vector<std::int64_t>>;

enum class Verdict { feasible, infeasible, unknown };

struct Solution {
    Verdict verdict = Verdict::unknown;
    /// The method that answered.
    std::string method;
    /// Why the problem is infeasible or was not decided.
    std::string explanation;
    /// A verified schedule if the problem is feasible, else empty.
    Times times;
};

/// A validated problem, which never changes and is cheap to copy. Every function may throw Error.
class Problem {
public:
    [[nodiscard]] static Problem from_streams(const std::vector<ChainStream>& streams,
                                              const Constraints& constraints = {});
    /// A slot instance, or with `topology` the stream file of a timed one.
    [[nodiscard]] static Problem read(const std::string& path, const std::string& topology = "",
                                      const Constraints& constraints = {});

    [[nodiscard]] std::size_t size() const;
    [[nodiscard]] std::string name(std::size_t stream) const;
    [[nodiscard]] std::int64_t hyperperiod() const;

    [[nodiscard]] Solution solve(const Settings& settings = {}) const;
    /// The faults of a schedule on the problem's own routes, in words. None if it is valid.
    [[nodiscard]] std::vector<std::string> verify(const Times& times) const;

private:
    explicit Problem(std::shared_ptr<const void> data);

    std::shared_ptr<const void> data_;
};

}  // namespace v1
}  // namespace nowait

#pragma GCC visibility pop
