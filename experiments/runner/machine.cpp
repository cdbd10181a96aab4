#include "experiments/runner/machine.hpp"

#include <algorithm>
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

double yardstick_seconds(std::size_t count) {
    double best = std::numeric_limits<double>::infinity();
    for (int round = 0; round < 3; ++round) {
        Random random(1);
        std::vector<std::uint32_t> numbers(count);
        std::ranges::generate(numbers, [&] { return static_cast<std::uint32_t>(random.next()); });
        const Stopwatch watch;
        std::sort(numbers.begin(), numbers.end());
        best = std::min(best, watch.seconds());
        [[maybe_unused]] const volatile std::uint32_t used = numbers[numbers.size() / 2];
    }
    return best;
}

}  // namespace nowait
