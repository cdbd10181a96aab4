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
#include "experiments/runner/machine.hpp"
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

/// The worker's processes at one moment.
struct Sample {
    std::int64_t resident_bytes = 0;
    /// No thread runs or waits for a processor.
    bool is_asleep = true;
};

bool has_runnable_thread(pid_t process) {
    std::error_code gone;
    for (std::filesystem::directory_iterator task(fmt::format("/proc/{}/task", process), gone), end;
         task != end; task.increment(gone)) {
        std::string status;
        std::getline(std::ifstream(task->path() / "stat"), status);
        // The state follows the name, which stands in brackets.
        if (status.compare(status.rfind(')') + 1, 2, " R") == 0) {
            return true;
        }
    }
    return false;
}

Sample sample_of(pid_t worker) {
    std::vector<pid_t> processes = descendants();
    if (processes.empty()) {  // Some kernels do not list children.
        processes.push_back(worker);
    }
    Sample sample;
    for (const pid_t process : processes) {
        std::int64_t reserved = 0;
        std::int64_t resident = 0;
        std::ifstream(fmt::format("/proc/{}/statm", process)) >> reserved >> resident;
        sample.resident_bytes += resident * sysconf(_SC_PAGESIZE);
        sample.is_asleep = sample.is_asleep && !has_runnable_thread(process);
    }
    return sample;
}

/// Orphans come to this process, so none is left when it has no child to wait for.
void kill_descendants() {
    for (std::vector<pid_t> left = descendants(); !left.empty(); left = descendants()) {
        std::ranges::for_each(left, [](pid_t process) { kill(process, SIGKILL); });
        waitpid(-1, nullptr, 0);
    }
}

/// A file in memory that keeps the end of what is written to it.
class CapturedOutput {
public:
    CapturedOutput() { fcntl(file_.get(), F_SETFL, O_APPEND); }

    void replace(int descriptor) const { dup2(file_.get(), descriptor); }

    void free_the_rest() const {
        if (const off_t begin = kept_from(); begin > 0) {
            fallocate(file_.get(), FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, 0, begin);
        }
    }

    [[nodiscard]] std::string text() const {
        std::string text(size() - kept_from(), '\0');
        text.resize(std::max<ssize_t>(0, pread(file_.get(), text.data(), text.size(), kept_from())));
        return text;
    }

private:
    [[nodiscard]] off_t size() const { return lseek(file_.get(), 0, SEEK_END); }
    [[nodiscard]] off_t kept_from() const { return std::max<off_t>(0, size() - (1 << 20)); }

    Descriptor file_{memfd_create("output", MFD_CLOEXEC)};
};

}  // namespace

void become_supervisor() {
    std::signal(SIGTERM, [](int) { told_to_stop = 1; });
    setpgid(0, 0);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
}

Supervised supervise(const std::function<std::string()>& work, double seconds, std::int64_t bytes) {
    const CapturedOutput standard_output;
    const CapturedOutput standard_error;
    const double processor_before = children_processor_seconds();
    Supervised run;
    {
        const Stopwatch watch;
        ChildProcess worker([&] {
            std::signal(SIGTERM, SIG_DFL);
            setpgid(0, 0);
            const Descriptor null(open("/dev/null", O_RDWR));
            dup2(null.get(), STDIN_FILENO);
            standard_output.replace(STDOUT_FILENO);
            standard_error.replace(STDERR_FILENO);
            return work();
        });
        Stopwatch since_sample;
        bool was_asleep = false;
        while (told_to_stop == 0 && watch.seconds() < seconds && run.peak_bytes <= bytes) {
            ChildProcess::wait_for_any(std::vector{&worker}, std::min(0.01, seconds - watch.seconds()));
            if (worker.has_ended()) {
                break;
            }
            const Sample sample = sample_of(worker.id());
            run.peak_bytes = std::max(run.peak_bytes, sample.resident_bytes);
            if (const double interval = since_sample.lap(); was_asleep && sample.is_asleep) {
                run.used_seconds += interval;
            }
            was_asleep = sample.is_asleep;
            standard_output.free_the_rest();
            standard_error.free_the_rest();
        }
        run.seconds = watch.seconds();
        kill(-worker.id(), SIGKILL);
        run.peak_bytes = std::max(run.peak_bytes, worker.peak_bytes());
        run.result = worker.output();
        if (run.peak_bytes > bytes) {
            run.end = Supervised::End::out_of_memory;
        } else if (!worker.has_ended()) {
            run.end = Supervised::End::out_of_time;
        } else {
            run.end = WIFEXITED(worker.status()) ? Supervised::End::exited : Supervised::End::signalled;
            run.code = WIFEXITED(worker.status()) ? WEXITSTATUS(worker.status()) : WTERMSIG(worker.status());
        }
    }
    kill_descendants();
    run.used_seconds += children_processor_seconds() - processor_before;
    run.standard_output = standard_output.text();
    run.standard_error = standard_error.text();
    return run;
}

}  // namespace nowait
