#include "experiments/runner/record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "core/formats/certificate_json.hpp"
#include "core/formats/rule_table.hpp"
#include "experiments/runner/file_stem.hpp"
#include "experiments/runner/hash.hpp"

namespace nowait {
namespace {

/// Five digits are more than any timing here means, and keep the files small.
double rounded(double value) {
    return std::stod(fmt::format("{:.5g}", value));
}

std::optional<double> rounded(std::optional<double> value) {
    return value ? std::optional(rounded(*value)) : std::nullopt;
}

std::string one_of(const JsonView& field, std::initializer_list<std::string_view> choices) {
    if (std::ranges::find(choices, field.text()) == choices.end()) {
        field.fail(fmt::format("{} is none of {}", quote(field.text()), fmt::join(choices, ", ")));
    }
    return field.text();
}

std::optional<bool> optional_boolean(const JsonView& json, std::string_view key) {
    const auto field = json.find(key);
    return field ? std::optional(field->boolean()) : std::nullopt;
}

std::optional<std::int64_t> optional_count(const JsonView& json, std::string_view key) {
    const auto field = json.find(key);
    return field ? std::optional(field->integer(0, unbounded)) : std::nullopt;
}

std::optional<double> optional_real(const JsonView& json, std::string_view key) {
    const auto field = json.find(key);
    return field ? std::optional(field->number()) : std::nullopt;
}

Json efforts_json(const std::vector<WorkerShare>& efforts) {
    Json::Array all;
    for (const auto& [worker, seconds, work] : efforts) {
        all.emplace_back(Json::Object{{"worker", worker}, {"seconds", rounded(seconds)}, {"work", work}});
    }
    return all;
}

}  // namespace

bool Record::rules_out(const Record& feasible) const {
    if (!scope) {
        return !feasible.rerouted && !feasible.cycle;
    }
    return scope->covers(feasible.rerouted, feasible.cycle.value_or(0)) &&
           (!feasible.rerouted || routes_hash == feasible.routes_hash);
}

bool Record::contradicts(const Record& other) const {
    return is_decided() && other.is_decided() && verdict != other.verdict &&
           (verdict == "infeasible" ? rules_out(other) : other.rules_out(*this));
}

std::string Record::problem() const {
    return hash.empty() ? label() : hash;
}

std::string Record::label() const {
    return instance + rule_options(rules) + (objective.empty() ? "" : " --objective " + objective);
}

std::string Record::question() const {
    // The hash has the effect of most rules, but not of those that widen the search.
    return fmt::format("{} {} {}{}", problem(), routes_hash, objective,
                       rule_options({.cycles = rules.cycles, .routing = rules.routing}));
}

std::string Record::setup() const {
    return fmt::format("{}\n{} {} {} {} {} {} {} {} {}", slot(), hash, routes_hash, threads, solver_seed,
                       time_limit, memory_limit, commit, program_hash, command);
}

std::string Record::files_folder() const {
    constexpr std::size_t most_bytes = 60;
    Hash distinct;
    std::ranges::for_each(slot(), [&](char c) { distinct.mix({static_cast<unsigned char>(c)}); });
    return fmt::format("runs/{}-{}-{}", file_stem(method).substr(0, most_bytes),
                       file_stem(instance.substr(instance.rfind('/') + 1)).substr(0, most_bytes),
                       distinct.text().substr(0, 10));
}

std::string read_verdict(const JsonView& field) {
    return one_of(field, {"feasible", "infeasible", "unknown"});
}

Json rules_for_solver(const Record& plan) {
    Json json = rules_json(plan.rules);
    json.add("objective", plan.objective.empty() ? Json() : Json(plan.objective));
    json.add("time_limit", plan.time_limit);
    json.add("threads", plan.threads);
    json.add("seed", plan.solver_seed);
    return json;
}

Json record_json(const Record& r, bool in_full) {
    const auto add_if = [&](Json& object, bool is_set, std::string key, Json value) {
        if (is_set || in_full) {
            object.add(std::move(key), std::move(value));
        }
    };
    // The rules that the first release had are in every record, and later ones only where they are set.
    constexpr std::size_t first_rules = 5;
    Json options = Json::Object{};
    for (const Rule& rule : rule_table().first(first_rules)) {
        options.add(rule.member(), rule.json(r.rules));
    }
    options.add("threads", r.threads);
    options.add("solver_seed", r.solver_seed);
    options.add("command", r.command);
    for (const Rule& rule : rule_table().subspan(first_rules)) {
        add_if(options, rule.is_set(r.rules), rule.member(), rule.json(r.rules));
    }
    Json json =
        Json::Object{{"format", record_format},
                     {"instance", r.instance},
                     {"method", r.method},
                     {"status", r.status},
                     {"verdict", r.verdict},
                     {"valid", r.valid},
                     {"seconds", rounded(r.seconds)},
                     {"peak_bytes", r.peak_bytes},
                     {"answered_by", r.answered_by},
                     {"detail", r.detail},
                     {"certificate", r.certificate},
                     {"certificate_valid", r.certificate_valid},
                     {"jitter", r.jitter},
                     {"rerouted", r.rerouted},
                     {"repeats", r.repeats},
                     {"noise", rounded(r.noise)},
                     {"yardstick_seconds", rounded(r.yardstick_seconds)},
                     {"group", r.group},
                     {"hash", r.hash},
                     {"seed", r.seed},
                     {"streams", r.streams},
                     {"switches", r.switches},
                     {"frames", r.frames},
                     {"load", r.load},
                     {"options", std::move(options)},
                     {"limits", Json::Object{{"time_limit", r.time_limit}, {"memory_limit", r.memory_limit}}},
                     {"commit", r.commit},
                     {"cpu", r.cpu}};
    const Json no_scope = Json::Object{{"routes", Json()}, {"cycle", Json()}, {"kept", Json()}};
    add_if(json, r.scope.has_value(), "scope", r.scope ? scope_json(*r.scope) : no_scope);
    add_if(json, r.cycle.has_value(), "cycle", r.cycle);
    add_if(json, !r.routes_hash.empty(), "routes_hash", r.routes_hash);
    add_if(json, r.flowspan.has_value(), "flowspan", r.flowspan);
    add_if(json, r.fullness.has_value(), "fullness", r.fullness);
    add_if(json, !r.objective.empty(), "objective",
           Json::Object{
               {"name", r.objective}, {"value", r.value}, {"bound", r.bound}, {"optimal", r.is_optimal()}});
    add_if(json, !r.worker.empty(), "worker", r.worker);
    add_if(json, !r.efforts.empty(), "efforts", efforts_json(r.efforts));
    add_if(json, !r.climb.empty(), "climb", r.climb);
    add_if(json, r.utilisation.has_value(), "utilisation", rounded(r.utilisation));
    add_if(json, r.process_seconds.has_value(), "process_seconds", rounded(r.process_seconds));
    add_if(json, !r.program_hash.empty(), "program", r.program_hash);
    add_if(json, !r.files.empty(), "files", r.files);
    add_if(json, false, "includes_start_up", r.includes_start_up());
    return json;
}

Record record_from_json(const JsonView& json) {
    if (json.integer_or("format", 1, unbounded, 1) > record_format) {
        json["format"].fail(
            fmt::format("a later nowait wrote this record; this one reads formats up to {}", record_format));
    }
    const auto count = [](const JsonView& in, std::string_view key, std::int64_t otherwise) {
        return in.integer_or(key, 0, unbounded, otherwise);
    };
    Record record{.instance = json["instance"].text(),
                  .method = json["method"].text(),
                  .status = one_of(json["status"], {"ok", "timeout", "memory", "crash", "unsupported"}),
                  .verdict = read_verdict(json["verdict"]),
                  .valid = optional_boolean(json, "valid"),
                  .seconds = json["seconds"].number(),
                  .peak_bytes = count(json, "peak_bytes", 0),
                  .answered_by = json.text_or("answered_by", ""),
                  .worker = json.text_or("worker", ""),
                  .detail = json.text_or("detail", ""),
                  .certificate = json.text_or("certificate", ""),
                  .certificate_valid = optional_boolean(json, "certificate_valid"),
                  .jitter = optional_count(json, "jitter"),
                  .flowspan = optional_count(json, "flowspan"),
                  .rerouted = json.boolean_or("rerouted", false),
                  .cycle = optional_count(json, "cycle"),
                  .repeats = count(json, "repeats", 1),
                  .noise = json.number_or("noise", 0),
                  .yardstick_seconds = json.number_or("yardstick_seconds", 0),
                  .utilisation = optional_real(json, "utilisation"),
                  .process_seconds = optional_real(json, "process_seconds"),
                  .files = json.text_or("files", ""),
                  .group = json.text_or("group", ""),
                  .hash = json.text_or("hash", ""),
                  .routes_hash = json.text_or("routes_hash", ""),
                  .seed = optional_count(json, "seed"),
                  .streams = count(json, "streams", 0),
                  .switches = count(json, "switches", 0),
                  .frames = count(json, "frames", 0),
                  .load = json.number_or("load", 0),
                  .fullness = optional_real(json, "fullness"),
                  .climb = json.text_or("climb", ""),
                  .program_hash = json.text_or("program", ""),
                  .commit = json.text_or("commit", ""),
                  .cpu = json.text_or("cpu", "")};
    if (const auto scope = json.find("scope")) {
        record.scope = read_scope(*scope);
    }
    if (const auto efforts = json.find("efforts")) {
        for (const JsonView& effort : efforts->items()) {
            record.efforts.push_back(
                {effort["worker"].text(), effort.number_or("seconds", 0), count(effort, "work", 0)});
        }
    }
    if (const auto objective = json.find("objective")) {
        record.objective = (*objective)["name"].text();
        record.value = optional_count(*objective, "value");
        record.bound = optional_count(*objective, "bound");
    }
    if (const auto options = json.find("options")) {
        record.rules = read_rules(*options);
        record.threads = count(*options, "threads", 0);
        record.solver_seed = count(*options, "solver_seed", 1);
        record.command = options->text_or("command", "");
    }
    if (const auto limits = json.find("limits")) {
        record.time_limit = limits->number_or("time_limit", 0);
        record.memory_limit = count(*limits, "memory_limit", 0);
    }
    return record;
}

std::string record_line(const Record& record) {
    return record_json(record).dump();
}

Record parse_record(std::string line, const std::string& file, std::size_t line_number) {
    const Json json = Json::parse(with_null_for_non_finite({file, std::move(line)}), line_number);
    return record_from_json(JsonView(json, fmt::format("{}:{}", file, line_number)));
}

std::vector<Record> latest_records(const std::vector<Record>& records) {
    std::vector<Record> latest;
    std::unordered_map<std::string, std::size_t> place_of;
    for (const Record& record : records) {
        const auto [place, is_new] = place_of.try_emplace(record.slot(), latest.size());
        (is_new ? latest.emplace_back() : latest[place->second]) = record;
    }
    return latest;
}

}  // namespace nowait
