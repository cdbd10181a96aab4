#include "core/model/problem.hpp"

#include <string>

namespace nowait {

SlotProblem numbered(std::vector<SlotStream> streams) {
    SlotProblem problem{{}, std::move(streams)};
    problem.names.reserve(problem.streams.size());
    std::string name;
    for (std::size_t s = 0; s < problem.streams.size(); ++s) {
        name.assign(1, 's').append(std::to_string(s));
        problem.names.insert(name);
    }
    return problem;
}

}  // namespace nowait
