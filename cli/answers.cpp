#include "cli/answers.hpp"

#include <fmt/core.h>

#include "algorithms/bounds/loads.hpp"
#include "core/formats/explanation.hpp"

namespace nowait::cli {
namespace {

constexpr std::size_t links_named = 3;

}  // namespace

std::string size_text(const Instance& instance) {
    return fmt::format("{}, {} in a hyperperiod of {} {}", count_of(instance.size(), "stream"),
                       count_of(instance.frames(), "frame"), instance.hyperperiod(), instance.time_unit());
}

void add_size(Json& answer, const Instance& instance) {
    answer.add("streams", instance.size());
    answer.add("frames", instance.frames());
    answer.add("hyperperiod", instance.hyperperiod());
    answer.add("unit", instance.time_unit());
}

std::string fullest_text(const Instance& instance) {
    std::string list;
    for (const auto& [link, demand] : fullest_links(instance, links_named)) {
        list += fmt::format("{}{} ({})", list.empty() ? "" : ", ", printable(instance.link_name(link)),
                            percent(demand, instance.hyperperiod()));
    }
    return fmt::format("fullest {}s: {}", instance.link_noun(), list.empty() ? "none is used" : list);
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

std::string jitter_text(const Instance& instance, const Schedule& schedule) {
    const auto [largest, streams] = summarise_jitter(instance, schedule);
    return streams == 0
               ? "jitter: 0, the schedule is strictly periodic"
               : fmt::format("jitter: up to {} {}, in {} of {}; the schedule is not strictly periodic",
                             largest, instance.time_unit(), streams, count_of(instance.size(), "stream"));
}

void add_jitter(Json& answer, const Instance& instance, const Schedule& schedule) {
    const auto [largest, streams] = summarise_jitter(instance, schedule);
    answer.add("jitter", largest);
    answer.add("jittering_streams", streams);
}

}  // namespace nowait::cli
