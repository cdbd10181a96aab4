#include "cli/answers.hpp"

#include <fmt/core.h>

#include "algorithms/bounds/loads.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/formats/explanation.hpp"
#include "core/model/error.hpp"
#include "core/model/routing.hpp"
#include "core/verify/certificates.hpp"

namespace nowait::cli {
namespace {

constexpr std::size_t links_named = 3;

}  // namespace

Infeasible refutation_in(const TextFile& file, const Problem& problem) {
    auto [certificate, scope] = read_certificate(file, problem);
    if (scope && scope->kept && !problem.has_kept()) {
        throw InputError(fmt::format(
            "{}: the certificate rests on kept streams; give their schedule as --keep", file.name));
    }
    scope = scope ? scope : widest_scope(problem, certificate);
    return {std::move(certificate), scope.value_or(Scope{.routes = Scope::Routes::shortest})};
}

std::string size_text(const Problem& problem) {
    return fmt::format("{}, {} in a hyperperiod of {} {}", count_of(problem.size(), "stream"),
                       count_of(problem.frames(), "frame"), problem.hyperperiod(), problem.time_unit());
}

void add_size(Json& answer, const Problem& problem) {
    answer.add("streams", problem.size());
    answer.add("frames", problem.frames());
    answer.add("hyperperiod", problem.hyperperiod());
    answer.add("unit", problem.time_unit());
}

std::string fullest_text(const Instance& instance) {
    std::string list;
    for (const auto& [link, demand] : fullest_links(instance, links_named)) {
        list += fmt::format("{}{} ({})", list.empty() ? "" : ", ", printable(instance.link_name(link)),
                            percent(demand, instance.hyperperiod()));
    }
    return fmt::format("fullest {}s: {}", instance.problem().link_noun(),
                       list.empty() ? "none is used" : list);
}

void add_fullest(Json& answer, const Instance& instance) {
    Json::Array links;
    double peak = 0;
    for (const auto& [link, demand] : fullest_links(instance, links_named)) {
        const double load = static_cast<double>(demand) / static_cast<double>(instance.hyperperiod());
        peak = std::max(peak, load);
        links.emplace_back(Json::Object{{"link", instance.link_name(link)}, {"load", load}});
    }
    answer.add("peak_load", peak);
    answer.add("fullest_links", std::move(links));
}

std::string schedule_text(const Instance& usual, const Schedule& schedule) {
    const Problem& problem = usual.problem();
    const auto [largest, streams] = summarise_jitter(problem, schedule);
    std::string text =
        streams == 0
            ? "jitter: 0, the schedule is strictly periodic"
            : fmt::format("jitter: up to {} {}, in {} of {}; the schedule is not strictly periodic", largest,
                          largest == 1 && !problem.is_timed() ? "slot" : problem.time_unit(), streams,
                          count_of(problem.size(), "stream"));
    if (const Ticks cycle = problem.is_timed() ? cycle_of(problem, schedule) : 0;
        cycle > problem.hyperperiod()) {
        text += fmt::format("\ncycle: it repeats every {} ns", cycle);
    }
    if (const StreamId rerouted = count_rerouted(schedule.routes(), usual.routes(), usual.size());
        rerouted > 0) {
        text += fmt::format("\nroutes: {} of {} rerouted", rerouted, count_of(problem.size(), "stream"));
    }
    return text;
}

void add_schedule(Json& answer, const Instance& usual, const Schedule& schedule) {
    const auto [largest, streams] = summarise_jitter(usual.problem(), schedule);
    answer.add("jitter", largest);
    answer.add("jittering_streams", streams);
    answer.add("cycle", cycle_of(usual.problem(), schedule));
    answer.add("rerouted_streams", count_rerouted(schedule.routes(), usual.routes(), usual.size()));
}

std::string in_the_way_text(const Problem& problem, const std::vector<InTheWay>& found) {
    constexpr std::size_t most_shown = 10;
    std::string text;
    for (const auto& [stream, kept] : std::span(found).first(std::min(found.size(), most_shown))) {
        text += fmt::format("\nkept streams in the way of {}: {}", quote(problem.name(stream)),
                            list_streams(problem, kept));
    }
    return text;
}

void add_in_the_way(Json& answer, const Problem& problem, const std::vector<InTheWay>& found) {
    Json::Array entries;
    for (const auto& [stream, kept] : found) {
        entries.emplace_back(
            Json::Object{{"stream", problem.name(stream)}, {"kept", names_of(problem, kept)}});
    }
    answer.add("in_the_way", std::move(entries));
}

}  // namespace nowait::cli
