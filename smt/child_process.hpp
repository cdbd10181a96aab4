#pragma once

#include <sys/types.h>

#include <csignal>
#include <cstdint>
#include <functional>
#include <span>
#include <string>

namespace nowait {

/// Runs a function in a forked process and collects the bytes that it returns. Z3's own timeout neither
/// covers building a model nor always stops the solver; only a process that can be killed keeps a limit.
class ChildProcess {
public:
    /// The exit code of a child whose function ran out of memory.
    static constexpr int out_of_memory = 71;

    /// The child gets `stop_signal` when this object or this process ends first. Throws InputError if the
    /// system has no process to spare.
    explicit ChildProcess(const std::function<std::string()>& work, int stop_signal = SIGKILL);
    ChildProcess(const ChildProcess&) = delete;
    ChildProcess& operator=(const ChildProcess&) = delete;
    ~ChildProcess();

    /// Collects output from all for at most `seconds`, and returns early if one of them ends.
    static void wait_for_any(std::span<ChildProcess* const> children, double seconds);

    [[nodiscard]] pid_t id() const { return id_; }
    [[nodiscard]] bool has_ended() const { return has_ended_; }

    /// The rest is known once it has ended. The status is that of waitpid.
    [[nodiscard]] int status() const { return status_; }
    [[nodiscard]] const std::string& output() const { return output_; }
    [[nodiscard]] std::int64_t peak_bytes() const { return peak_bytes_; }

private:
    void collect();
    void reap(int options);

    pid_t id_ = -1;
    int stop_signal_;
    /// -1 once the child has closed its end.
    int pipe_ = -1;
    bool has_ended_ = false;
    int status_ = 0;
    std::int64_t peak_bytes_ = 0;
    std::string output_;
};

}  // namespace nowait
