#include "smt/child_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <optional>
#include <vector>

#include "core/model/budget.hpp"
#include "core/model/error.hpp"

namespace nowait {
namespace {

constexpr int own_fault = 70;
/// Stands for the status of a child that was reaped by others, until all its output is read.
constexpr int lost_status = -1;

/// What a child writes after its output. A host that ignores SIGCHLD, or that waits for every child itself,
/// leaves us no exit status, so the child states its own.
struct Farewell {
    std::uint64_t output_bytes = 0;
    std::int64_t exit_code = 0;
};

/// Removes the farewell from all that a child wrote. There is none if it was killed or ran another program.
std::optional<Farewell> take_farewell(std::string& written) {
    Farewell farewell;
    if (written.size() < sizeof farewell) {
        return std::nullopt;
    }
    const std::size_t output_bytes = written.size() - sizeof farewell;
    std::memcpy(&farewell, written.data() + output_bytes, sizeof farewell);
    if (farewell.output_bytes != output_bytes) {
        return std::nullopt;
    }
    written.resize(output_bytes);
    return farewell;
}

bool write_fully(int pipe, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t count = write(pipe, bytes.data(), bytes.size());
        if (count < 0 && errno != EINTR) {
            return false;
        }
        bytes.remove_prefix(std::max<ssize_t>(count, 0));
    }
    return true;
}

/// The host's handlers must not run in the child, where they would act twice or wait for a lock whose thread
/// is gone. A terminal signals the child along with the host; if the host handles that, it decides for both.
void drop_signal_handlers(sigset_t mask, int stop_signal) {
    for (int signal = 1; signal < NSIG; ++signal) {
        struct sigaction action {};
        if (sigaction(signal, nullptr, &action) != 0 || action.sa_handler == SIG_DFL ||
            action.sa_handler == SIG_IGN) {
            continue;
        }
        std::signal(signal, SIG_DFL);
        if (signal == SIGINT || signal == SIGQUIT || signal == SIGHUP) {
            sigaddset(&mask, signal);
        }
    }
    sigdelset(&mask, stop_signal);
    pthread_sigmask(SIG_SETMASK, &mask, nullptr);
}

/// Closes the pipes and sockets that the host would not pass on to another program. Whoever is at their far
/// ends would else see no end of file while this child lives. Files stay open, for the work to use.
void close_private_channels(int own_pipe) {
    std::error_code error;
    for (std::filesystem::directory_iterator entry("/proc/self/fd", error), end; entry != end;
         entry.increment(error)) {
        const int descriptor = std::stoi(entry->path().filename());
        struct stat status {};
        const bool is_channel =
            fstat(descriptor, &status) == 0 && (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode));
        if (is_channel && descriptor != own_pipe && (fcntl(descriptor, F_GETFD) & FD_CLOEXEC) != 0) {
            close(descriptor);
        }
    }
}

/// Never returns: the child must not unwind into its parent's code or flush its parent's buffers.
///
/// Of the locks that other threads held at the fork, glibc frees those of malloc and stdio. The work must
/// take no other lock that the parent uses.
[[noreturn]] void serve(const std::function<std::string()>& work, int pipe) {
    // In a host that has closed its standard streams the pipe may be one, which the work may redirect.
    if (pipe <= STDERR_FILENO) {
        pipe = fcntl(pipe, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    }
    std::string output;
    int exit_code = own_fault;
    try {
        close_private_channels(pipe);
        output = work();
        exit_code = 0;
    } catch (const std::bad_alloc&) {
        exit_code = ChildProcess::out_of_memory;
    } catch (const std::exception& error) {
        write_fully(STDERR_FILENO, error.what());
    } catch (...) {
        write_fully(STDERR_FILENO, "the work of a child process was broken off");
    }
    const Farewell farewell{output.size(), exit_code};
    const bool sent = write_fully(pipe, output) &&
                      write_fully(pipe, {reinterpret_cast<const char*>(&farewell), sizeof farewell});
    _exit(sent ? exit_code : own_fault);
}

}  // namespace

ChildProcess::ChildProcess(const std::function<std::string()>& work, int stop_signal)
    : stop_signal_(stop_signal) {
    const pid_t parent = getpid();
    // No signal may reach the child before it has dropped the host's handlers.
    sigset_t all;
    sigset_t mask;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &mask);
    std::array<int, 2> ends{-1, -1};
    id_ = pipe2(ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
    if (id_ == 0) {
        close(ends[0]);
        // The kernel sends this when the forking thread ends, so that thread must outlive this object.
        prctl(PR_SET_PDEATHSIG, stop_signal);
        if (getppid() != parent) {
            _exit(0);
        }
        drop_signal_handlers(mask, stop_signal);
        serve(work, ends[1]);
    }
    const int error = errno;
    pthread_sigmask(SIG_SETMASK, &mask, nullptr);
    close(ends[1]);
    if (id_ < 0) {
        close(ends[0]);
        throw InputError(std::string("cannot start a process: ") + std::strerror(error));
    }
    pipe_ = ends[0];
    fcntl(pipe_, F_SETFL, O_NONBLOCK);
}

ChildProcess::~ChildProcess() {
    if (pipe_ >= 0) {
        close(pipe_);
    }
    // If the host has reaped the child, its number may be another process's by now.
    if (!has_ended_) {
        reap(WNOHANG);
    }
    if (!has_ended_) {
        kill(id_, stop_signal_);
        reap(0);
    }
}

void ChildProcess::reap(int options) {
    rusage usage{};
    pid_t result = -1;
    do {
        result = wait4(id_, &status_, options, &usage);
    } while (result < 0 && errno == EINTR);
    has_ended_ = result != 0;
    if (result < 0) {
        status_ = lost_status;
    }
    peak_bytes_ = usage.ru_maxrss * 1024;
}

void ChildProcess::collect() {
    // Looking for the end first means that nothing written before it is missed.
    reap(WNOHANG);
    std::array<char, 1 << 16> chunk;
    while (pipe_ >= 0) {
        const ssize_t count = read(pipe_, chunk.data(), chunk.size());
        if (count < 0) {
            break;
        }
        output_.append(chunk.data(), count);
        if (count == 0) {
            close(pipe_);
            pipe_ = -1;
        }
    }
    if (has_ended_) {
        const std::optional<Farewell> farewell = take_farewell(output_);
        if (status_ == lost_status) {
            status_ = W_EXITCODE(farewell ? static_cast<int>(farewell->exit_code) : own_fault, 0);
        }
    }
}

void ChildProcess::wait_for_any(std::span<ChildProcess* const> children, double seconds) {
    const Budget limit(seconds);
    std::vector<pollfd> pipes;
    for (;;) {
        pipes.clear();
        for (ChildProcess* child : children) {
            if (!child->has_ended_) {
                child->collect();
            }
            if (child->has_ended_) {
                return;
            }
            pipes.push_back({child->pipe_, POLLIN, 0});
        }
        if (limit.is_spent()) {
            return;
        }
        // A child that has closed its pipe gives no further sign, so it is asked every millisecond.
        const bool all_open = std::ranges::all_of(pipes, [](const pollfd& pipe) { return pipe.fd >= 0; });
        poll(
            pipes.data(), pipes.size(),
            static_cast<int>(std::clamp(std::ceil(limit.seconds_left() * 1000), 1.0, all_open ? 50.0 : 1.0)));
    }
}

}  // namespace nowait
