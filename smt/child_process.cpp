#include "smt/child_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <vector>

#include "core/model/budget.hpp"
#include "core/model/error.hpp"

namespace nowait {
namespace {

/// Never returns: the child must not unwind into its parent's code or flush its parent's buffers.
[[noreturn]] void serve(const std::function<std::string()>& work, int pipe) {
    try {
        const std::string output = work();
        std::FILE* stream = fdopen(pipe, "w");
        const bool sent = stream != nullptr &&
                          std::fwrite(output.data(), 1, output.size(), stream) == output.size() &&
                          std::fflush(stream) == 0;
        _exit(sent ? 0 : 70);
    } catch (const std::bad_alloc&) {
        _exit(ChildProcess::out_of_memory);
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        _exit(70);
    }
}

}  // namespace

ChildProcess::ChildProcess(const std::function<std::string()>& work, int stop_signal)
    : stop_signal_(stop_signal) {
    const pid_t parent = getpid();
    std::array<int, 2> ends{-1, -1};
    id_ = pipe2(ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
    if (id_ == 0) {
        close(ends[0]);
        prctl(PR_SET_PDEATHSIG, stop_signal);
        if (getppid() != parent) {
            _exit(0);
        }
        serve(work, ends[1]);
    }
    const int error = errno;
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
