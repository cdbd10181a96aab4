#include "experiments/runner/record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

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

std::string Record::problem() const {
    return hash.empty() ? label() : hash;
}

std::string Record::label() const {
    const auto option = [](std::string_view name, std::int64_t value, std::int64_t usual) {
        return value == usual ? "" : fmt::format(" --{} {}", name, value);
    };
    return fmt::format("{}{}{}{}{}{}", instance, rules.strict ? " --strict" : "",
                       rules.within_period ? " --within-period" : "", option("tick", rules.tick, 1),
                       option("guard", rules.guard, 0), option("overhead", rules.overhead, 0));
}

std::string Record::setup() const {
    return fmt::format("{}\n{} {} {} {} {} {} {}", slot(), hash, threads, solver_seed, time_limit,
                       memory_limit, commit, command);
}

Json record_json(const Record& r) {
    return Json::Object{
        {"format", record_format},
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
        {"options", Json::Object{{"strict", r.rules.strict},
                                 {"within_period", r.rules.within_period},
                                 {"tick", r.rules.tick},
                                 {"guard", r.rules.guard},
                                 {"overhead", r.rules.overhead},
                                 {"threads", r.threads},
                                 {"solver_seed", r.solver_seed},
                                 {"command", r.command}}},
        {"limits", Json::Object{{"time_limit", r.time_limit}, {"memory_limit", r.memory_limit}}},
        {"commit", r.commit},
        {"cpu", r.cpu}};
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
                  .rerouted = json.boolean_or("rerouted", false),
                  .repeats = count(json, "repeats", 1),
                  .noise = json.number_or("noise", 0),
                  .yardstick_seconds = json.number_or("yardstick_seconds", 0),
                  .group = json.text_or("group", ""),
                  .hash = json.text_or("hash", ""),
                  .seed = optional_count(json, "seed"),
                  .streams = count(json, "streams", 0),
                  .switches = count(json, "switches", 0),
                  .frames = count(json, "frames", 0),
                  .load = json.number_or("load", 0),
                  .commit = json.text_or("commit", ""),
                  .cpu = json.text_or("cpu", "")};
    if (const auto options = json.find("options")) {
        record.rules = {options->boolean_or("strict", false), options->boolean_or("within_period", false),
                        count(*options, "tick", 1), count(*options, "guard", 0),
                        count(*options, "overhead", 0)};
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
    const Json json = Json::parse({file, std::move(line)}, line_number);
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
