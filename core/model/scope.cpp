#include "core/model/scope.hpp"

#include "core/model/problem.hpp"
#include "core/model/routing.hpp"

namespace nowait {

bool Scope::answers(const Problem& problem) const {
    // A scope that does not rest on the kept streams puts those on their shortest routes too.
    const bool allows_other_routes =
        routes == Routes::shortest && (problem.may_reroute() || (!kept && keeps_a_detour(problem)));
    return covers(allows_other_routes, problem.longest_cycle()) && (!kept || problem.has_kept());
}

}  // namespace nowait
