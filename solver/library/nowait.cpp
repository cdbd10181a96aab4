#include "nowait/nowait.hpp"

#include <fmt/core.h>

#include "core/formats/explanation.hpp"
#include "core/formats/instance_file.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"
#include "core/verify/verify.hpp"
#include "solver/methods.hpp"

#include <algorithm>

namespace nowait {
inline namespace v1 {
namespace {

/// The internal exception type is not part of the interface.
template <typename Work>
auto with_public_errors(const Work& work) {
    try {
        return work();
    } catch (const InputError& error) {
        throw Error(error.what());
    }
}

Rules rules_of(const Constraints& given) {
    if (given.tick < 1 || given.guard < 0 || given.overhead < 0 ||
        std::max(given.tick, given.guard) > limits::delay || given.overhead > limits::frame_bytes) {
        throw Error("the tick, guard or overhead is out of range");
    }
    return {given.strict, given.within_period, given.tick, given.guard, given.overhead};
}

const Instance& instance_in(const std::shared_ptr<const void>& data) {
    return *static_cast<const Instance*>(data.get());
}

}  // namespace

Problem::Problem(std::shared_ptr<const void> data) : data_(std::move(data)) {}

Problem Problem::from_streams(const std::vector<ChainStream>& streams, const Constraints& constraints) {
    SlotProblem problem;
    for (const ChainStream& stream : streams) {
        if (!problem.names.insert(stream.name).second) {
            throw Error(fmt::format("duplicate name {}", quote(stream.name)));
        }
        problem.streams.push_back({stream.src, stream.dst, stream.period, stream.jitter.value_or(unbounded)});
    }
    return with_public_errors([&] {
        try {
            return Problem(std::make_shared<Instance>(std::move(problem), rules_of(constraints)));
        } catch (const StreamError& error) {
            throw Error(fmt::format("stream {}: {}", quote(streams[error.stream()].name), error.what()));
        }
    });
}

Problem Problem::read(const std::string& path, const std::string& topology, const Constraints& constraints) {
    return with_public_errors([&] {
        return Problem(std::make_shared<Instance>(load_instance({path, topology}, rules_of(constraints))));
    });
}

std::size_t Problem::size() const {
    return instance_in(data_).size();
}

std::string Problem::name(std::size_t stream) const {
    if (stream >= size()) {
        throw Error(fmt::format("there is no stream number {}", stream));
    }
    return std::string(instance_in(data_).name(static_cast<StreamId>(stream)));
}

std::int64_t Problem::hyperperiod() const {
    return instance_in(data_).hyperperiod();
}

Solution Problem::solve(const Settings& settings) const {
    return with_public_errors([&] {
        const Instance& instance = instance_in(data_);
        const TimeLimit limit =
            settings.time_limit_seconds ? TimeLimit(*settings.time_limit_seconds) : TimeLimit();
        const Answer answer =
            find_method(settings.method).solve(instance, {limit, settings.threads, settings.seed});
        require_support(answer);
        require_sound(instance, answer);
        const std::string method(answer.method);
        if (const auto* found = std::get_if<Feasible>(&answer.outcome)) {
            return Solution{Verdict::feasible, method, "", found->schedule.to_lists()};
        }
        if (const auto* refuted = std::get_if<Infeasible>(&answer.outcome)) {
            return Solution{Verdict::infeasible, method, explain(instance, refuted->certificate), {}};
        }
        return Solution{Verdict::unknown, method, std::get<Undecided>(answer.outcome).reason, {}};
    });
}

std::vector<std::string> Problem::verify(const Times& times) const {
    const auto is_out_of_range = [](const std::vector<Ticks>& own) {
        return std::ranges::any_of(own,
                                   [](Ticks time) { return time > limits::time || time < -limits::time; });
    };
    if (times.size() != size() || std::ranges::any_of(times, is_out_of_range)) {
        throw Error("a schedule has one list of times per stream, all within the limit of 2^61");
    }
    std::vector<std::string> messages;
    for (Fault& fault :
         with_public_errors([&] { return find_faults(instance_in(data_), Schedule(times)); })) {
        messages.push_back(std::move(fault.message));
    }
    return messages;
}

}  // namespace v1
}  // namespace nowait
