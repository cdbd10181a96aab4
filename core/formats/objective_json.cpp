#include "core/formats/objective_json.hpp"

#include <set>

#include "core/formats/certificate_json.hpp"
#include "core/model/limits.hpp"
#include "core/text/suggestion.hpp"

namespace nowait {
namespace {

/// The problem that a refutation of the bound speaks of.
Problem refuted_problem(const Instance& usual, const Objective& objective, Ticks bound) {
    const Ticks target = objective.better_by(bound, 1);
    const Ticks evident = objective.evident_bound(usual);
    return objective.tightened(usual.problem(), objective.is_better(target, evident) ? evident : target);
}

/// The tree is a flat list: three numbers for a split, and none for a case without a schedule.
Json refutation_json(const Problem& problem, const Refutation& refutation) {
    if (const auto* certificate = std::get_if<Certificate>(&refutation.argument)) {
        return claim_json(problem, {*certificate, refutation.scope});
    }
    const auto& cases = std::get<CaseProof>(refutation.argument);
    Json::Array tree;
    for (const std::optional<CaseProof::Split>& split : cases.tree) {
        tree.emplace_back(split ? Json::Array{split->first, split->second, split->most} : Json::Array());
    }
    Json json = Json::Object{{"kind", "cases"},
                             {"streams", names_of(problem, cases.streams)},
                             {"scope", scope_json(refutation.scope)}};
    json.add("tree", std::move(tree));
    return json;
}

Json scarcity_json(const Problem& problem, const Scarcity& claim, const Scope& scope) {
    Json::Array prices;
    for (const auto& [link, price] : claim.prices) {
        prices.emplace_back(Json::Object{{"link", problem.link_name(link)}, {"price", price}});
    }
    Json::Array conflicts;
    for (const auto& [streams, refutation] : claim.conflicts) {
        conflicts.emplace_back(
            Json::Object{{"streams", names_of(problem, streams)},
                         {"certificate", refutation_json(problem.part(streams), refutation)}});
    }
    return Json::Object{{"kind", "scarcity"},
                        {"parts", claim.parts},
                        {"prices", std::move(prices)},
                        {"conflicts", std::move(conflicts)},
                        {"scope", scope_json(scope)}};
}

Json bound_json(const Instance& usual, const Objective& objective, const Bound& bound) {
    if (const auto* refutation = std::get_if<Refutation>(&bound.claim)) {
        return refutation_json(refuted_problem(usual, objective, bound.value), *refutation);
    }
    if (const auto* scarcity = std::get_if<Scarcity>(&bound.claim)) {
        return scarcity_json(usual.problem(), *scarcity, bound.scope);
    }
    return Json::Object{{"kind", "evident"}, {"scope", scope_json(bound.scope)}};
}

Refutation read_refutation(const JsonView& json, const Problem& problem) {
    const Scope scope = read_scope(json["scope"]);
    if (json["kind"].text() != "cases") {
        return {read_claim(json, problem), scope};
    }
    CaseProof cases{read_streams(json["streams"], problem)};
    for (const JsonView& entry : json["tree"].items()) {
        std::optional<CaseProof::Split>& split = cases.tree.emplace_back();
        const std::vector<JsonView> numbers = entry.items();
        if (numbers.empty()) {
            continue;
        }
        if (numbers.size() != 3) {
            entry.fail("expected three numbers, or none");
        }
        split = {static_cast<std::uint32_t>(numbers[0].integer(0, CaseProof::most_streams)),
                 static_cast<std::uint32_t>(numbers[1].integer(0, CaseProof::most_streams)),
                 numbers[2].integer(-limits::time, limits::time)};
    }
    return {std::move(cases), scope};
}

Scarcity read_scarcity(const JsonView& json, const Problem& problem) {
    Scarcity claim{json["parts"].integer(1, Scarcity::most_parts)};
    LinkReader links(problem);
    for (const JsonView& entry : json["prices"].items()) {
        claim.prices.push_back(
            {links.read(entry["link"]), entry["price"].integer(0, Scarcity::highest_price)});
    }
    for (const JsonView& entry : json["conflicts"].items()) {
        std::vector<StreamId> streams = read_streams(entry["streams"], problem);
        if (streams.empty() || std::set<StreamId>(streams.begin(), streams.end()).size() != streams.size()) {
            entry["streams"].fail("expected one or more streams, and none twice");
        }
        Refutation refutation = read_refutation(entry["certificate"], problem.part(streams));
        claim.conflicts.push_back({std::move(streams), std::move(refutation)});
    }
    return claim;
}

}  // namespace

Json objective_json(const Instance& usual, const Objective& objective, std::optional<Ticks> value,
                    const std::optional<Bound>& bound) {
    Json json = Json::Object{{"name", objective.name},
                             {"value", value},
                             {"bound", bound ? Json(bound->value) : Json()},
                             {"optimal", bound && value == bound->value}};
    json.add("certificate", bound ? bound_json(usual, objective, *bound) : Json());
    return json;
}

std::optional<StatedBound> read_bound(const TextFile& file, const Instance& usual) {
    const Json document = Json::parse(file);
    const std::optional<JsonView> json = JsonView(document, file.name).find("objective");
    if (!json || !json->find("bound")) {
        return std::nullopt;
    }
    const JsonView name = (*json)["name"];
    const Objective* const objective = objective_named(name.text());
    if (objective == nullptr) {
        name.fail(unknown_choice("objective", name.text(), objective_names()));
    }
    const std::optional<JsonView> value = json->find("value");
    StatedBound stated{objective,
                       value ? std::optional(value->integer(0, unbounded)) : std::nullopt,
                       json->boolean_or("optimal", false),
                       {(*json)["bound"].integer(0, 2 * limits::time), {.kept = usual.problem().has_kept()}}};
    const std::optional<JsonView> certificate = json->find("certificate");
    if (!certificate) {
        return stated;
    }
    Bound& bound = stated.bound;
    bound.scope = read_scope((*certificate)["scope"]);
    if (const JsonView kind = (*certificate)["kind"]; kind.text() == "scarcity") {
        bound.claim = read_scarcity(*certificate, usual.problem());
    } else if (kind.text() != "evident") {
        bound.claim = read_refutation(*certificate, objective->allows_partial()
                                                        ? usual.problem()
                                                        : refuted_problem(usual, *objective, bound.value));
    }
    return stated;
}

}  // namespace nowait
