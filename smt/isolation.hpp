// General solvers do not always stop when they are asked to, so they run in processes that can be killed.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <variant>
#include <vector>

#include "core/model/outcome.hpp"
#include "smt/child_process.hpp"

namespace nowait {

/// What a child sends back.
using Numbers = std::vector<std::int64_t>;

/// The child prints nothing. `work` must not spend from a budget that has an observer.
[[nodiscard]] std::unique_ptr<ChildProcess> start_isolated(const std::function<Numbers()>& work);

/// Until one of the children ends or the budget is spent, which is asked often enough to cancel at once.
void wait_for_any(std::span<ChildProcess* const> children, const Budget& budget);

/// What the child sent, or why it sent nothing. `solver` names it in the reason.
[[nodiscard]] std::variant<Numbers, Undecided> result_of(const ChildProcess& child, std::string_view solver);

/// All three in turn.
[[nodiscard]] std::variant<Numbers, Undecided> run_isolated(const std::function<Numbers()>& work,
                                                            const Budget& budget, std::string_view solver);

}  // namespace nowait
