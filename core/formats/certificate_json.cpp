#include "core/formats/certificate_json.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/formats/explanation.hpp"
#include "core/formats/json_fields.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

constexpr std::array<std::string_view, std::variant_size_v<Certificate>> kinds{
    "overload", "deadline", "pair",    "tick", "packing",   "smt",
    "cut",      "stretch",  "blocked", "sat",  "redundancy"};

Json::Object fields(const Problem& problem, const Overload& claim) {
    return {{"link", problem.link_name(claim.link)},
            {"load", static_cast<double>(claim.demand) / static_cast<double>(problem.hyperperiod())},
            {"demand", claim.demand},
            {"capacity", problem.hyperperiod()},
            {"excess", claim.demand - problem.hyperperiod()},
            {"streams", names_of(problem, claim.streams)}};
}

Json::Object fields(const Problem& problem, const TooSlow& claim) {
    return {{"streams", names_of(problem, {claim.stream})},
            {"latency", claim.latency},
            {"allowed", claim.allowed}};
}

Json::Object fields(const Problem& problem, const PairClash& claim) {
    return {{"link", problem.link_name(claim.link)},
            {"streams", names_of(problem, {claim.first, claim.second})}};
}

Json::Object fields(const Problem& problem, const OffTick& claim) {
    return {{"streams", names_of(problem, {claim.stream})}};
}

Json::Object fields(const Problem& problem, const BadPacking& claim) {
    return {{"link", problem.link_name(claim.link)},
            {"streams", names_of(problem, {claim.divider})},
            {"usable", claim.usable},
            {"demand", claim.demand}};
}

Json::Object fields(const Problem& problem, const SmtRefutation& claim) {
    return {{"streams", names_of(problem, claim.streams)}};
}

Json::Object fields(const Problem& problem, const OverloadedCut& claim) {
    Json::Array links;
    for (const auto& [link, weight] : claim.weights) {
        links.emplace_back(Json::Object{{"link", problem.link_name(link)}, {"weight", weight}});
    }
    return {{"links", std::move(links)},
            {"demand", claim.demand},
            {"capacity", weighted_capacity(problem, claim)},
            {"streams", names_of(problem, claim.streams)}};
}

Json::Object fields(const Problem& problem, const OverfullStretch& claim) {
    return {{"link", problem.link_name(claim.link)},
            {"from", claim.stretch.begin},
            {"to", claim.stretch.end},
            {"demand", claim.demand},
            {"streams", names_of(problem, claim.streams)}};
}

Json::Object fields(const Problem& problem, const Blocked& claim) {
    return {{"streams", names_of(problem, {claim.stream})}, {"kept", names_of(problem, claim.kept)}};
}

Json::Object fields(const Problem& problem, const SatRefutation& claim) {
    return {{"streams", names_of(problem, claim.streams)}};
}

Json::Object fields(const Problem& problem, const TooFewRoutes& claim) {
    Json::Array cut;
    std::ranges::for_each(claim.cut, [&](LinkId link) { cut.emplace_back(problem.link_name(link)); });
    return {{"streams", names_of(problem, {claim.stream})},
            {"copies", problem.copies(claim.stream)},
            {"listener", problem.timed().network.nodes()[claim.listener]},
            {"cut", std::move(cut)},
            {"latency", claim.latency == unbounded ? Json() : Json(claim.latency)}};
}

template <typename Names>
std::size_t index_among(const Names& names, const JsonView& json) {
    const auto found = std::ranges::find(names, json.text());
    if (found == names.end()) {
        json.fail(
            fmt::format("unknown value {}; expected one of {}", quote(json.text()), fmt::join(names, ", ")));
    }
    return found - names.begin();
}

class ClaimReader {
public:
    ClaimReader(const JsonView& claim, const Problem& problem)
        : claim_(claim), problem_(problem), links_(problem) {}

    Certificate read() {
        const std::string_view kind = kinds.at(index_among(kinds, claim_["kind"]));
        if (kind == "overload") {
            return Overload{link(claim_), amount("demand"), streams("streams")};
        }
        if (kind == "deadline") {
            return TooSlow{exactly(1)[0], amount("latency"), claim_["allowed"].integer(0, limits::time)};
        }
        if (kind == "pair") {
            return PairClash{exactly(2)[0], exactly(2)[1], link(claim_)};
        }
        if (kind == "tick") {
            return OffTick{exactly(1)[0]};
        }
        if (kind == "packing") {
            return BadPacking{link(claim_), exactly(1)[0], amount("usable"), amount("demand")};
        }
        if (kind == "cut") {
            return OverloadedCut{weights(), amount("demand"), streams("streams")};
        }
        if (kind == "stretch") {
            return OverfullStretch{
                link(claim_), {time("from"), time("to")}, amount("demand"), streams("streams")};
        }
        if (kind == "blocked") {
            return Blocked{exactly(1)[0], streams("kept")};
        }
        if (kind == "redundancy") {
            return TooFewRoutes{exactly(1)[0], listener(), cut(),
                                claim_.integer_or("latency", 0, unbounded, unbounded)};
        }
        if (kind == "sat") {
            return SatRefutation{streams("streams")};
        }
        return SmtRefutation{streams("streams")};
    }

private:
    [[nodiscard]] Ticks amount(std::string_view key) const { return claim_[key].integer(0, unbounded); }
    [[nodiscard]] Ticks time(std::string_view key) const {
        return claim_[key].integer(-limits::time, 2 * limits::time - 1);
    }

    [[nodiscard]] std::vector<StreamId> streams(std::string_view key) const {
        return read_streams(claim_[key], problem_);
    }

    [[nodiscard]] std::vector<StreamId> exactly(std::size_t count) const {
        std::vector<StreamId> found = streams("streams");
        if (found.size() != count) {
            claim_["streams"].fail(fmt::format("expected {}", count_of(count, "stream")));
        }
        return found;
    }

    LinkId link(const JsonView& owner) { return links_.read(owner["link"]); }

    [[nodiscard]] NodeId listener() const {
        if (!problem_.is_timed()) {
            claim_["kind"].fail("the slot model has no redundant streams");
        }
        return known_node(claim_["listener"], problem_.timed().network);
    }

    std::vector<LinkId> cut() {
        std::vector<LinkId> found;
        for (const JsonView& name : claim_["cut"].items()) {
            found.push_back(links_.read(name));
        }
        return found;
    }

    std::vector<OverloadedCut::Weight> weights() {
        std::vector<OverloadedCut::Weight> found;
        for (const JsonView& entry : claim_["links"].items()) {
            found.push_back({link(entry), entry["weight"].integer(1, limits::link_weight)});
        }
        return found;
    }

    const JsonView& claim_;
    const Problem& problem_;
    LinkReader links_;
};

}  // namespace

Json names_of(const Problem& problem, const std::vector<StreamId>& streams) {
    Json::Array names;
    for (const StreamId s : streams) {
        names.emplace_back(problem.name(s));
    }
    return names;
}

std::vector<StreamId> read_streams(const JsonView& names, const Problem& problem) {
    std::vector<StreamId> found;
    for (const JsonView& name : names.items()) {
        const auto stream = problem.names().find(name.text());
        if (!stream) {
            name.fail(fmt::format("unknown stream {}", quote(name.text())));
        }
        found.push_back(*stream);
    }
    return found;
}

LinkId LinkReader::read(const JsonView& name) {
    std::optional<std::uint32_t> index = names_.find(name.text());
    for (; !index && named_links_ < problem_.link_count(); ++named_links_) {
        if (names_.insert(problem_.link_name(named_links_)).second) {
            link_of_name_.push_back(named_links_);
            index = names_.find(name.text());
        }
    }
    if (!index) {
        name.fail(fmt::format("unknown link {}", quote(name.text())));
    }
    return link_of_name_[*index];
}

std::string_view certificate_kind(const Certificate& certificate) {
    return kinds.at(certificate.index());
}

Json scope_json(const Scope& scope) {
    return Json::Object{{"routes", scope.routes_name()}, {"cycle", scope.cycle}, {"kept", scope.kept}};
}

Scope read_scope(const JsonView& json) {
    const std::optional<JsonView> cycle = json.find("cycle");
    return {static_cast<Scope::Routes>(index_among(Scope::route_names, json["routes"])),
            cycle ? std::optional(cycle->integer(1, unbounded)) : std::nullopt,
            json.boolean_or("kept", false)};
}

Json claim_json(const Problem& problem, const Infeasible& refutation) {
    Json json = Json::Object{{"kind", certificate_kind(refutation.certificate)}};
    for (auto& [key, value] :
         std::visit([&](const auto& claim) { return fields(problem, claim); }, refutation.certificate)) {
        json.add(std::move(key), std::move(value));
    }
    json.add("scope", scope_json(refutation.scope));
    return json;
}

Certificate read_claim(const JsonView& json, const Problem& problem) {
    return ClaimReader(json, problem).read();
}

Json certificate_json(const Instance& usual, const Infeasible& refutation) {
    Json json = claim_json(usual.problem(), refutation);
    json.add("for_chosen_routes", refutation.scope.routes == Scope::Routes::shortest);
    json.add("explanation", explain(usual, refutation));
    return json;
}

StatedCertificate read_certificate(const TextFile& file, const Problem& problem) {
    const Json document = Json::parse(file);
    const JsonView root(document, file.name);
    const JsonView claim = root.find("kind") ? root : root["certificate"];
    const std::optional<JsonView> scope = claim.find("scope");
    return {read_claim(claim, problem), scope ? std::optional(read_scope(*scope)) : std::nullopt};
}

}  // namespace nowait
