#include "core/formats/certificate_json.hpp"

#include <fmt/core.h>

#include <array>

#include "core/formats/explanation.hpp"

namespace nowait {
namespace {

Json::Object fields(const Instance& instance, const Overload& claim) {
    return {{"link", instance.link_name(claim.link)},
            {"load", static_cast<double>(claim.demand) / static_cast<double>(instance.hyperperiod())},
            {"demand", claim.demand},
            {"capacity", instance.hyperperiod()},
            {"excess", claim.demand - instance.hyperperiod()},
            {"streams", names_of(instance, claim.streams)}};
}

Json::Object fields(const Instance& instance, const TooSlow& claim) {
    return {{"streams", names_of(instance, {claim.stream})},
            {"latency", claim.latency},
            {"allowed", claim.allowed}};
}

Json::Object fields(const Instance& instance, const PairClash& claim) {
    return {{"link", instance.link_name(claim.link)},
            {"streams", names_of(instance, {claim.first, claim.second})}};
}

Json::Object fields(const Instance& instance, const OffTick& claim) {
    return {{"streams", names_of(instance, {claim.stream})}};
}

Json::Object fields(const Instance& instance, const BadPacking& claim) {
    return {{"link", instance.link_name(claim.link)},
            {"streams", names_of(instance, {claim.divider})},
            {"usable", claim.usable},
            {"demand", claim.demand}};
}

Json::Object fields(const Instance& instance, const SmtRefutation& claim) {
    return {{"streams", names_of(instance, claim.streams)}};
}

LinkId read_link(const JsonView& name, const Instance& instance) {
    for (LinkId link = 0; link < instance.link_count(); ++link) {
        if (instance.link_name(link) == name.text()) {
            return link;
        }
    }
    name.fail(fmt::format("unknown link {}", quote(name.text())));
}

}  // namespace

Json names_of(const Instance& instance, const std::vector<StreamId>& streams) {
    Json::Array names;
    for (const StreamId s : streams) {
        names.emplace_back(instance.name(s));
    }
    return names;
}

std::string_view certificate_kind(const Certificate& certificate) {
    constexpr std::array<std::string_view, std::variant_size_v<Certificate>> kinds{
        "overload", "deadline", "pair", "tick", "packing", "smt"};
    return kinds[certificate.index()];
}

Json certificate_json(const Instance& instance, const Certificate& certificate) {
    Json json = Json::Object{{"kind", certificate_kind(certificate)}};
    for (auto& [key, value] :
         std::visit([&](const auto& claim) { return fields(instance, claim); }, certificate)) {
        json.add(std::move(key), std::move(value));
    }
    json.add("for_chosen_routes", holds_for_chosen_routes(instance));
    json.add("explanation", explain(instance, certificate));
    return json;
}

Certificate read_certificate(const TextFile& file, const Instance& instance) {
    const Json document = Json::parse(file);
    const JsonView root(document, file.name);
    const JsonView claim = root.find("kind") ? root : root["certificate"];
    std::vector<StreamId> streams;
    for (const JsonView& name : claim["streams"].items()) {
        const auto stream = instance.names().find(name.text());
        if (!stream) {
            name.fail(fmt::format("unknown stream {}", quote(name.text())));
        }
        streams.push_back(*stream);
    }
    const std::string& kind = claim["kind"].text();
    if (kind == "overload") {
        return Overload{read_link(claim["link"], instance), claim["demand"].integer(0, unbounded), streams};
    }
    if (kind == "smt") {
        return SmtRefutation{streams};
    }
    if (kind != "pair" && kind != "deadline" && kind != "tick" && kind != "packing") {
        claim["kind"].fail(fmt::format(
            "unknown kind {}; expected overload, deadline, pair, tick, packing or smt", quote(kind)));
    }
    if (const std::size_t wanted = kind == "pair" ? 2 : 1; streams.size() != wanted) {
        claim["streams"].fail(fmt::format("expected {}", count_of(wanted, "stream")));
    }
    if (kind == "pair") {
        return PairClash{streams[0], streams[1], read_link(claim["link"], instance)};
    }
    if (kind == "packing") {
        return BadPacking{read_link(claim["link"], instance), streams[0],
                          claim["usable"].integer(0, unbounded), claim["demand"].integer(0, unbounded)};
    }
    if (kind == "tick") {
        return OffTick{streams[0]};
    }
    return TooSlow{streams[0], claim["latency"].integer(0, unbounded),
                   claim["allowed"].integer(0, unbounded)};
}

}  // namespace nowait
