#include "core/model/workers.hpp"

#include <sched.h>

#include <atomic>
#include <future>
#include <system_error>
#include <vector>

namespace nowait {

unsigned thread_count(unsigned wanted) {
    if (wanted != 0) {
        return wanted;
    }
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0
               ? CPU_COUNT(&allowed)
               : std::max(1U, std::thread::hardware_concurrency());
}

void run_jobs(std::size_t jobs, std::size_t threads,
              const std::function<void(std::size_t, std::size_t)>& work) {
    std::atomic<std::size_t> next = 0;
    const auto serve = [&](std::size_t thread) {
        for (std::size_t job = next++; job < jobs; job = next++) {
            try {
                work(job, thread);
            } catch (...) {
                next = jobs;
                throw;
            }
        }
    };
    std::vector<std::future<void>> helpers;
    try {
        for (std::size_t thread = 1; thread < std::min(threads, jobs); ++thread) {
            helpers.push_back(std::async(std::launch::async, serve, thread));
        }
    } catch (const std::system_error&) {
        // The threads that did start take all jobs.
    }
    serve(0);
    for (std::future<void>& helper : helpers) {
        helper.get();
    }
}

}  // namespace nowait
