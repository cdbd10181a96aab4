#pragma once

#include <cxxabi.h>
#include <pthread.h>
#include <pybind11/pybind11.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <functional>
#include <future>
#include <memory>
#include <thread>
#include <utility>

namespace nowait::python {

/// A call of the library on a thread of its own, which never touches the interpreter. The caller waits in
/// short steps, and between them Python runs its signal handlers.
///
/// The work owns all that it uses, so it can run to its end after the caller has gone. Its thread outlives
/// the child processes that it forks, as they require.
class LibraryJob {
public:
    /// `work` takes the flag that `cancel` sets.
    template <typename Work>
    [[nodiscard]] static std::unique_ptr<LibraryJob> start(Work work) {
        using Result = std::invoke_result_t<Work, const std::atomic<bool>&>;
        auto job = std::make_unique<LibraryJob>();
        std::packaged_task<Result()> task(
            [work = std::move(work), cancelled = job->cancelled_] { return work(*cancelled); });
        const auto future = std::make_shared<std::future<Result>>(task.get_future());
        job->wait_ = [future](Seconds seconds) {
            return !future->valid() || future->wait_for(seconds) == std::future_status::ready;
        };
        job->take_ = [future] { return pybind11::cast(future->get()); };
        std::thread([task = std::move(task)]() mutable {
            pthread_setname_np(pthread_self(), "nowait job");
            task();
        }).detach();
        return job;
    }

    LibraryJob() = default;
    LibraryJob(const LibraryJob&) = delete;
    LibraryJob& operator=(const LibraryJob&) = delete;
    ~LibraryJob() { cancel(); }

    void cancel() { *cancelled_ = true; }

    /// Has the work ended within that time? Releases the interpreter lock meanwhile.
    bool wait(double seconds) const {
        PyThreadState* const state = PyEval_SaveThread();
        const bool has_ended = wait_(Seconds(seconds));
        try {
            PyEval_RestoreThread(state);
        } catch (const abi::__forced_unwind&) {
            // The interpreter is shutting down and ends this daemon thread. Unwinding would release Python
            // objects without the lock, so the thread sleeps until the process is gone.
            for (;;) {
                pause();
            }
        }
        return has_ended;
    }

    /// What the work returned or threw. Call it once, after the work has ended.
    pybind11::object take() const { return take_(); }

private:
    using Seconds = std::chrono::duration<double>;

    std::shared_ptr<std::atomic<bool>> cancelled_ = std::make_shared<std::atomic<bool>>(false);
    std::function<bool(Seconds)> wait_;
    std::function<pybind11::object()> take_;
};

}  // namespace nowait::python
