#include "core/model/scope.hpp"

#include "core/model/problem.hpp"

namespace nowait {

bool Scope::answers(const Problem& problem) const {
    return covers(problem.may_reroute(), problem.longest_cycle()) && (!kept || problem.has_kept());
}

}  // namespace nowait
