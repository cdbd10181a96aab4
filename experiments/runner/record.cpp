#include "experiments/runner/record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "core/formats/certificate_json.hpp"

namespace nowait {
namespace {

/// Five digits are more than any timing here means, and keep the files small.
double rounded(double value) {
    return std::stod(fmt::format("{:.5g}", value));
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
    const auto option = [](std::string_view name, std::int64_t value, std::int64_t usual) {
        return value == usual ? "" : fmt::format(" --{} {}", name, value);
    };
    return fmt::format("{}{}{}{}{}{}{}{}{}", instance, rules.strict ? " --strict" : "",
                       rules.within_period ? " --within-period" : "", option("tick", rules.tick, 1),
                       option("guard", rules.guard, 0), option("overhead", rules.overhead, 0),
                       rules.ethernet ? " --ethernet" : "", option("cycles", rules.cycles, 1),
                       rules.routing == Routing::shortest ? " --routing shortest" : "");
}

std::string Record::setup() const {
    return fmt::format("{}\n{} {} {} {} {} {} {} {}", slot(), hash, routes_hash, threads, solver_seed,
                       time_limit, memory_limit, commit, command);
}

Json record_json(const Record& r, bool in_full) {
    const auto add_if = [&](Json& object, bool is_set, std::string key, Json value) {
        if (is_set || in_full) {
            object.add(std::move(key), std::move(value));
        }
    };
    Json options = Json::Object{{"strict", r.rules.strict},     {"within_period", r.rules.within_period},
                                {"tick", r.rules.tick},         {"guard", r.rules.guard},
                                {"overhead", r.rules.overhead}, {"threads", r.threads},
                                {"solver_seed", r.solver_seed}, {"command", r.command}};
    add_if(options, r.rules.ethernet, "ethernet", r.rules.ethernet);
    add_if(options, r.rules.cycles != 1, "cycles", r.rules.cycles);
    add_if(options, r.rules.routing != Routing::search, "routing",
           routing_names.at(static_cast<int>(r.rules.routing)));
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
                  .verdict = one_of(json["verdict"], {"feasible", "infeasible", "unknown"}),
                  .valid = optional_boolean(json, "valid"),
                  .seconds = json["seconds"].number(),
                  .peak_bytes = count(json, "peak_bytes", 0),
                  .answered_by = json.text_or("answered_by", ""),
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
                  .group = json.text_or("group", ""),
                  .hash = json.text_or("hash", ""),
                  .routes_hash = json.text_or("routes_hash", ""),
                  .seed = optional_count(json, "seed"),
                  .streams = count(json, "streams", 0),
                  .switches = count(json, "switches", 0),
                  .frames = count(json, "frames", 0),
                  .load = json.number_or("load", 0),
                  .commit = json.text_or("commit", ""),
                  .cpu = json.text_or("cpu", "")};
    if (const auto scope = json.find("scope")) {
        record.scope = read_scope(*scope);
    }
    if (const auto fullness = json.find("fullness")) {
        record.fullness = fullness->number();
    }
    if (const auto options = json.find("options")) {
        record.rules = {options->boolean_or("strict", false), options->boolean_or("within_period", false),
                        count(*options, "tick", 1),           count(*options, "guard", 0),
                        count(*options, "overhead", 0),       options->boolean_or("ethernet", false),
                        count(*options, "cycles", 1)};
        if (const auto routing = options->find("routing");
            routing && one_of(*routing, {"search", "shortest"}) == "shortest") {
            record.rules.routing = Routing::shortest;
        }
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
