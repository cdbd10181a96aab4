#include "experiments/runner/supervisor.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <vector>

#include "core/model/clock.hpp"
#include "core/text/descriptor.hpp"
#include "smt/child_process.hpp"

namespace nowait {
namespace {

volatile std::sig_atomic_t told_to_stop = 0;

std::vector<pid_t> descendants() {
    std::vector<pid_t> found{getpid()};
    for (std::size_t i = 0; i < found.size(); ++i) {
        std::error_code gone;
        for (std::filesystem::directory_iterator task(fmt::format("/proc/{}/task", found[i]), gone), end;
             task != end; task.increment(gone)) {
            std::ifstream children(task->path() / "children");
            for (pid_t child = 0; children >> child;) {
                found.push_back(child);
            }
        }
    }
    found.erase(found.begin());
    return found;
}

std::int64_t resident_bytes(pid_t worker) {
    std::vector<pid_t> processes = descendants();
    if (processes.empty()) {  // Some kernels do not list children.
        processes.push_back(worker);
    }
    std::int64_t pages = 0;
    for (const pid_t process : processes) {
        std::int64_t reserved = 0;
        std::int64_t resident = 0;
        std::ifstream(fmt::format("/proc/{}/statm", process)) >> reserved >> resident;
        pages += resident;
    }
    return pages * sysconf(_SC_PAGESIZE);
}

/// Orphans come to this process, so none is left when it has no child to wait for.
void kill_descendants() {
    for (std::vector<pid_t> left = descendants(); !left.empty(); left = descendants()) {
        std::ranges::for_each(left, [](pid_t process) { kill(process, SIGKILL); });
        waitpid(-1, nullptr, 0);
    }
}

std::string last_line(const Descriptor& log) {
    std::string text(300, '\0');
    const off_t from = std::max<off_t>(0, lseek(log.get(), 0, SEEK_END) - static_cast<off_t>(text.size()));
    text.resize(std::max<ssize_t>(0, pread(log.get(), text.data(), text.size(), from)));
    text.erase(text.find_last_not_of(" \r\n") + 1);
    return text.substr(text.rfind('\n') + 1);
}

}  // namespace

void become_supervisor() {
    std::signal(SIGTERM, [](int) { told_to_stop = 1; });
    setpgid(0, 0);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
}

Supervised supervise(const std::function<std::string()>& work, double seconds, std::int64_t bytes) {
    const Descriptor log(memfd_create("stderr", MFD_CLOEXEC));
    fcntl(log.get(), F_SETFL, O_APPEND);
    Supervised result;
    {
        const Stopwatch watch;
        ChildProcess worker([&] {
            std::signal(SIGTERM, SIG_DFL);
            setpgid(0, 0);
            const Descriptor null(open("/dev/null", O_RDWR));
            dup2(null.get(), STDIN_FILENO);
            dup2(null.get(), STDOUT_FILENO);
            dup2(log.get(), STDERR_FILENO);
            return work();
        });
        while (told_to_stop == 0 && watch.seconds() < seconds && result.peak_bytes <= bytes) {
            ChildProcess::wait_for_any(std::vector{&worker}, std::min(0.01, seconds - watch.seconds()));
            if (worker.has_ended()) {
                break;
            }
            result.peak_bytes = std::max(result.peak_bytes, resident_bytes(worker.id()));
            if (lseek(log.get(), 0, SEEK_END) > 1 << 20) {
                std::ignore = ftruncate(log.get(), 0);
            }
        }
        result.seconds = watch.seconds();
        kill(-worker.id(), SIGKILL);
        result.peak_bytes = std::max(result.peak_bytes, worker.peak_bytes());
        result.output = worker.output();
        if (result.peak_bytes > bytes) {
            result.end = Supervised::End::out_of_memory;
        } else if (!worker.has_ended()) {
            result.end = Supervised::End::out_of_time;
        } else {
            result.end = WIFEXITED(worker.status()) ? Supervised::End::exited : Supervised::End::signalled;
            result.code =
                WIFEXITED(worker.status()) ? WEXITSTATUS(worker.status()) : WTERMSIG(worker.status());
        }
    }
    kill_descendants();
    result.last_words = last_line(log);
    return result;
}

}  // namespace nowait
