// Schedules three streams on a chain of four switches and prints the schedule.

#include <iostream>
#include <nowait/nowait.hpp>

int main() {
    try {
        const auto problem =
            nowait::Problem::from_streams({{"brake", 1, 4, 2}, {"door", 2, 4, 4}, {"video", 1, 3, 4}});
        const nowait::Result result = problem.run(nowait::Query().with_time_limit(5));
        if (result.verdict() != nowait::Verdict::feasible) {
            std::cerr << result.explanation() << '\n';
            return 1;
        }
        std::cout << "stream,frame,time\n";
        for (std::size_t stream = 0; stream < problem.size(); ++stream) {
            for (std::size_t frame = 0; frame < result.times()[stream].size(); ++frame) {
                std::cout << problem.name(stream) << ',' << frame << ',' << result.times()[stream][frame]
                          << '\n';
            }
        }
        return problem.verify(result.times()).empty() ? 0 : 1;
    } catch (const nowait::Error& error) {
        std::cerr << error.what() << '\n';
        return 2;
    }
}
