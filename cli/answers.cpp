#include "cli/answers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <filesystem>
#include <map>

#include "algorithms/bounds/loads.hpp"
#include "cli/next_steps.hpp"
#include "cli/progress.hpp"
#include "core/formats/certificate_json.hpp"
#include "core/formats/explanation.hpp"
#include "core/model/error.hpp"
#include "core/model/routing.hpp"
#include "core/verify/certificates.hpp"
#include "core/verify/premises.hpp"
#include "solver/diagnosis_report.hpp"

namespace nowait::cli {
namespace {

constexpr std::size_t links_named = 3;

/// Where each copy counts by itself.
std::string members_text(const Problem& problem) {
    return count_of(problem.size(), "stream") + (problem.has_copies() ? " and copies" : "");
}

std::string steps_text(const std::vector<std::string>& steps) {
    std::string text;
    for (const std::string& step : steps) {
        text += (text.empty() ? "\nnext: " : "\n  or: ") + step;
    }
    return text;
}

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

std::optional<std::string> objection_to_causes(const TextFile& file, const Problem& problem) {
    const Json document = Json::parse(file);
    const std::optional<JsonView> listed = JsonView(document, file.name).find("causes");
    const std::vector<JsonView> causes = listed ? listed->items() : std::vector<JsonView>();
    const Budget no_limit;
    // Thousands of causes have at most four scopes, since none of their arguments depends on the cycle.
    std::map<std::pair<Scope::Routes, bool>, Premises> premises;
    for (std::size_t i = 0; i < causes.size(); ++i) {
        const Certificate certificate = read_claim(causes[i], problem);
        const Scope scope = read_scope(causes[i]["scope"]);
        Premises& own =
            premises.try_emplace({scope.routes, scope.kept}, problem, scope, no_limit).first->second;
        if (const auto [result, reason] = check_certificate(own, certificate);
            result != CertificateCheck::Result::confirmed) {
            return fmt::format("cause {} of {}: {}", i + 1, causes.size(), reason);
        }
    }
    return std::nullopt;
}

std::string size_text(const Problem& problem) {
    const std::string copies =
        problem.has_copies() ? fmt::format(" ({} with their copies)", problem.size()) : "";
    return fmt::format("{}{}, {} in a hyperperiod of {} {}", count_of(problem.originals(), "stream"), copies,
                       count_of(problem.frames(), "frame"), problem.hyperperiod(), problem.time_unit());
}

void add_size(Json& answer, const Problem& problem) {
    answer.add("streams", problem.originals());
    if (problem.has_copies()) {
        answer.add("with_copies", problem.size());
    }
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
                          members_text(problem));
    if (const Ticks cycle = problem.is_timed() ? cycle_of(problem, schedule) : 0;
        cycle > problem.hyperperiod()) {
        text += fmt::format("\ncycle: it repeats every {} ns", cycle);
    }
    if (const StreamId rerouted = count_rerouted(schedule.routes(), usual.routes(), usual.size());
        rerouted > 0) {
        text += fmt::format("\nroutes: {} of {} rerouted", rerouted, members_text(problem));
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

std::string advice_text(const Arguments& arguments, const Instance& usual, const Outcome& outcome) {
    if (const auto* refuted = std::get_if<Infeasible>(&outcome)) {
        const Diagnosis diagnosis = diagnose(usual, *refuted);
        return diagnosis_text(usual, *refuted, diagnosis) +
               steps_text(next_steps(arguments, usual.problem(), *refuted, diagnosis));
    }
    const auto* undecided = std::get_if<Undecided>(&outcome);
    return undecided != nullptr ? steps_text(next_steps(arguments, usual.problem(), *undecided)) : "";
}

void add_advice(Json& answer, const Arguments& arguments, const Instance& usual, const Outcome& outcome) {
    std::vector<std::string> steps;
    if (const auto* refuted = std::get_if<Infeasible>(&outcome)) {
        const Diagnosis diagnosis = diagnose(usual, *refuted);
        add_diagnosis(answer, usual, diagnosis);
        steps = next_steps(arguments, usual.problem(), *refuted, diagnosis);
    } else if (const auto* undecided = std::get_if<Undecided>(&outcome)) {
        steps = next_steps(arguments, usual.problem(), *undecided);
    } else {
        return;
    }
    answer.add("next_steps", Json::Array(steps.begin(), steps.end()));
}

void account_for_partial(const Arguments& arguments, const Outcome& outcome) {
    if (!arguments.has("partial")) {
        return;
    }
    const std::string path = printable(arguments.text("partial"));
    const auto* undecided = std::get_if<Undecided>(&outcome);
    if (undecided != nullptr && undecided->partial.size() > 0) {
        fmt::print(stderr, "{}: wrote {} of {}; 'nowait verify --partial' accepts it\n", path,
                   undecided->partial.placed(), count_of(undecided->partial.size(), "stream"));
    } else if (std::holds_alternative<Feasible>(outcome)) {
        warn(fmt::format(
            "{}: --partial writes nothing, since all streams are placed; --output takes the schedule", path));
    } else {
        warn(fmt::format(
            "{}: --partial writes nothing, since {}; --objective streams with --output writes what fits",
            path,
            undecided != nullptr ? "no heuristic has placed any streams"
                                 : "the instance is infeasible and no heuristic gave up"));
    }
}

void warn_of_extension(const std::string& path, std::string_view format) {
    // Any other ending promises nothing.
    constexpr auto known = std::to_array<std::string_view>(
        {"BMP",  "CSV",   "DOC",  "DOCX",    "EMF",  "EPS",  "GIF",  "GZ", "HTM",  "HTML", "JPEG", "JPG",
         "JSON", "JSONL", "ODS",  "PARQUET", "PDF",  "PNG",  "PPTX", "PS", "SVG",  "SVGZ", "TEX",  "TIF",
         "TIFF", "TSV",   "WEBP", "XLS",     "XLSM", "XLSX", "XML",  "XZ", "YAML", "YML",  "ZIP"});
    std::string ending = std::filesystem::path(path).extension();
    ending.erase(0, 1);
    std::ranges::transform(ending, ending.begin(), [](unsigned char c) { return std::toupper(c); });
    if (ending != format && std::ranges::count(known, ending) > 0) {
        warn(fmt::format("{}: the file is written as {}, although its name says {}", printable(path), format,
                         ending));
    }
}

}  // namespace nowait::cli
