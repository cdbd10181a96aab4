// What a public Problem holds, and what all its functions share.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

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

inline namespace v1 {

/// Opens the public classes to the library's own files and to the Python module.
struct Internals {
    template <typename Data, typename Public>
    [[nodiscard]] static const Data& of(const Public& object) {
        return *static_cast<const Data*>(object.data_.get());
    }

    template <typename Data, typename Public>
    [[nodiscard]] static Public with(Public object, Data data) {
        object.data_ = std::make_shared<Data>(std::move(data));
        return object;
    }

    template <typename Public, typename Data>
    [[nodiscard]] static Public made_of(Data data) {
        return Public(std::make_shared<Data>(std::move(data)));
    }
};

}  // namespace v1

/// The decoded files of a problem.
struct ProblemTexts {
    TextFile streams;
    std::optional<TextFile> topology;
    /// What decoding them has doubted.
    std::vector<std::string> warnings;
    /// As in `ProblemData`.
    std::vector<std::string> inputs;
};

/// The two halves of `Problem::read_in_charset`. Python keeps the texts, from which it pickles the problem.
[[nodiscard]] ProblemTexts read_problem_texts(const std::string& charset, const std::string& path,
                                              const std::string& topology);
[[nodiscard]] v1::Problem parse_problem_texts(const std::string& charset, ProblemTexts texts,
                                              const Rules& rules);

[[nodiscard]] inline Warn appending_to(std::vector<std::string>& warnings) {
    return [&warnings](const std::string& warning) { warnings.push_back(warning); };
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
    return {.strict = given.strict,
            .within_period = given.within_period,
            .tick = given.tick,
            .guard = given.guard,
            .overhead = given.overhead};
}

/// `rules` with the `given` ones changed. Throws InputError.
[[nodiscard]] inline Rules changed(Rules rules, const NamedOptions& given) {
    for (const auto& [name, value] : given) {
        parse_rule_word(std::string(name).append("=").append(value), rules);
    }
    return rules;
}

[[nodiscard]] inline std::vector<std::string> messages_of(const std::vector<Fault>& faults) {
    std::vector<std::string> messages(faults.size());
    std::ranges::transform(faults, messages.begin(), &Fault::message);
    return messages;
}

}  // namespace nowait
