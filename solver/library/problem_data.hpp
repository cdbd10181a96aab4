// What a public Problem holds, and what all its functions share.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

#include "core/model/error.hpp"
#include "core/model/fault.hpp"
#include "core/model/instance.hpp"
#include "core/model/limits.hpp"
#include "core/text/charset.hpp"
// This brings in the public header, and so comes last.
#include "solver/library/network_input.hpp"

namespace nowait {

struct ProblemData {
    Instance usual;
    std::vector<std::string> warnings;
    /// The files that it was read from, which no output may replace.
    std::vector<std::string> inputs;
    Charset charset;

    /// A copy that holds another problem.
    [[nodiscard]] std::shared_ptr<ProblemData> with(ModelProblem problem) const {
        return std::make_shared<ProblemData>(
            ProblemData{Instance(std::move(problem)), warnings, inputs, charset});
    }

    /// A caller's schedule. If it states no routes, the kept streams are on theirs.
    [[nodiscard]] Schedule schedule(const Times& times, const std::vector<std::string>& routes) const {
        Schedule stated = schedule_of(usual.problem(), times, routes);
        if (routes.empty() && usual.problem().has_kept()) {
            stated.set_routes(usual.routes());
        }
        return stated;
    }
};

[[nodiscard]] inline const ProblemData& data_in(const std::shared_ptr<const void>& data) {
    return *static_cast<const ProblemData*>(data.get());
}

/// The internal exception type is not part of the interface.
template <typename Work>
auto with_public_errors(const Work& work) {
    try {
        return work();
    } catch (const InputError& error) {
        throw Error(error.what());
    }
}

[[nodiscard]] inline Rules rules_of(const Constraints& given) {
    if (given.tick < 1 || given.guard < 0 || given.overhead < 0 ||
        std::max(given.tick, given.guard) > limits::delay || given.overhead > limits::frame_bytes) {
        throw Error("the tick, guard or overhead is out of range");
    }
    return {given.strict, given.within_period, given.tick, given.guard, given.overhead};
}

[[nodiscard]] inline std::vector<std::string> messages_of(const std::vector<Fault>& faults) {
    std::vector<std::string> messages(faults.size());
    std::ranges::transform(faults, messages.begin(), &Fault::message);
    return messages;
}

}  // namespace nowait
