#include "smt/isolation.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>

namespace nowait {

std::unique_ptr<ChildProcess> start_isolated(const std::function<Numbers()>& work) {
    return std::make_unique<ChildProcess>([&] {
        const int nowhere = open("/dev/null", O_WRONLY);
        dup2(nowhere, STDOUT_FILENO);
        dup2(nowhere, STDERR_FILENO);
        const Numbers numbers = work();
        std::string bytes(numbers.size() * sizeof(std::int64_t), '\0');
        std::copy_n(reinterpret_cast<const char*>(numbers.data()), bytes.size(), bytes.data());
        return bytes;
    });
}

void wait_for_any(std::span<ChildProcess* const> children, const Budget& budget) {
    constexpr double seconds_between_checks = 0.05;
    while (!budget.is_spent() && std::ranges::none_of(children, &ChildProcess::has_ended)) {
        ChildProcess::wait_for_any(children, std::min(budget.seconds_left(), seconds_between_checks));
    }
}

std::variant<Numbers, Undecided> result_of(const ChildProcess& child, std::string_view solver) {
    if (!child.has_ended()) {
        return Undecided::out_of_time();
    }
    if (const int status = child.status(); status != 0) {
        const bool lacked_memory = WIFEXITED(status) ? WEXITSTATUS(status) == ChildProcess::out_of_memory
                                                     : WTERMSIG(status) == SIGKILL;
        return lacked_memory
                   ? Undecided{Undecided::Cause::memory, fmt::format("{} ran out of memory", solver)}
                   : Undecided{Undecided::Cause::gave_up, fmt::format("{} ended without an answer", solver)};
    }
    Numbers numbers(child.output().size() / sizeof(std::int64_t));
    std::ranges::copy(child.output(), reinterpret_cast<char*>(numbers.data()));
    return numbers;
}

std::variant<Numbers, Undecided> run_isolated(const std::function<Numbers()>& work, const Budget& budget,
                                              std::string_view solver) {
    const std::unique_ptr<ChildProcess> child = start_isolated(work);
    wait_for_any(std::vector{child.get()}, budget);
    return result_of(*child, solver);
}

}  // namespace nowait
