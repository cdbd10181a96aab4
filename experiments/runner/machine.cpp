#include "experiments/runner/machine.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <ctime>
#include <fstream>
#include <vector>

#include "core/model/clock.hpp"
#include "core/model/random.hpp"
#include "core/text/text_file.hpp"

namespace nowait {

std::string cpu_model() {
    std::ifstream info("/proc/cpuinfo");
    for (std::string line; std::getline(info, line);) {
        if (line.starts_with("model name")) {
            return std::string(trim(std::string_view(line).substr(line.find(':') + 1)));
        }
    }
    return "unknown";
}

double own_processor_seconds() {
    timespec time{};
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec) / 1e9;
}

double children_processor_seconds() {
    rusage usage{};
    getrusage(RUSAGE_CHILDREN, &usage);
    return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

double yardstick_seconds(std::size_t count, Timer timer) {
    double best = std::numeric_limits<double>::infinity();
    for (int round = 0; round < 3; ++round) {
        Random random(1);
        std::vector<std::uint32_t> numbers(count);
        std::ranges::generate(numbers, [&] { return static_cast<std::uint32_t>(random.next()); });
        const double before = own_processor_seconds();
        const Stopwatch watch;
        std::sort(numbers.begin(), numbers.end());
        best = std::min(best, timer == Timer::clock ? watch.seconds() : own_processor_seconds() - before);
        [[maybe_unused]] const volatile std::uint32_t used = numbers[numbers.size() / 2];
    }
    return best;
}

double recent_yardstick_seconds() {
    thread_local double yardstick = 0;
    thread_local Stopwatch age;
    if (yardstick == 0 || age.seconds() > 1) {
        yardstick = yardstick_seconds(65'536, Timer::processor);
        age.lap();
    }
    return yardstick;
}

}  // namespace nowait
