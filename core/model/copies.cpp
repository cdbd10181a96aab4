#include "core/model/copies.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/model/copy_routes.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

/// Gives the copies of each redundant stream paths of their own, with their usual routes.
class CopyPaths {
public:
    explicit CopyPaths(TimedProblem& problem) : problem_(problem), router_(problem.network) {}

    /// Per stream, the path of its copy 0, which those of its other copies follow.
    std::vector<std::uint32_t> add_all() && {
        const std::vector<TimedStream>& streams = problem_.streams;
        std::vector<std::uint32_t> first_paths(streams.size());
        Buckets<StreamId> by_talker;
        by_talker.assign(problem_.network.nodes().size(), [&](const auto& emit) {
            for (StreamId s = 0; s < streams.size(); ++s) {
                first_paths[s] = streams[s].path;
                if (streams[s].copies > 1) {
                    emit(problem_.path_of(s).talker, s);
                }
            }
        });
        for (NodeId talker = 0; talker < problem_.network.nodes().size(); ++talker) {
            if (!by_talker[talker].empty()) {
                router_.start_at(talker, std::vector<std::int64_t>(problem_.network.links().size(), 1));
            }
            std::map<std::pair<std::uint32_t, int>, std::uint32_t> known;
            for (const StreamId s : by_talker[talker]) {
                const auto [entry, is_new] = known.try_emplace(
                    {streams[s].path, streams[s].copies}, static_cast<std::uint32_t>(problem_.paths.size()));
                if (is_new) {
                    add_paths_of(s);
                }
                first_paths[s] = entry->second;
            }
        }
        return first_paths;
    }

private:
    void add_paths_of(StreamId s) {
        const std::size_t copies = problem_.streams[s].copies;
        Path path = problem_.path_of(s);
        std::vector<std::vector<LinkId>> routes;
        // A listener that is out of reach is refused with those of plain streams.
        const auto unavoidable = router_.unavoidable_links(path);
        path.copy_route = std::make_shared<CopyRoute>(CopyRoute{{}, unavoidable.value_or(routes)});
        if (unavoidable && path.given_route.empty()) {
            routes = router_.routes(path, copies, {});
        } else if (unavoidable) {
            routes = router_.routes(path, copies - 1, {path.given_route});
            routes.insert(routes.begin(), path.given_route);
        }
        routes.resize(copies);
        for (std::vector<LinkId>& route : routes) {
            if ((hops_ += std::ssize(route)) > limits::route_hops) {
                throw StreamError(
                    s, fmt::format("the routes exceed the limit of {} hops in all", limits::route_hops));
            }
            problem_.paths.emplace_back(path).copy_route =
                std::make_shared<CopyRoute>(CopyRoute{std::move(route), path.copy_route->unavoidable});
            path.given_route.clear();
        }
    }

    TimedProblem& problem_;
    CopyRouter router_;
    std::int64_t hops_ = 0;
};

bool lacks_a_copy(const Problem& problem, const Schedule& schedule, StreamId s) {
    return Copies(problem, s).first([&](StreamId copy) { return schedule.times(copy).empty(); }).has_value();
}

}  // namespace

std::string name_of_copy(std::string_view stream, std::int64_t number) {
    return number == 0 ? std::string(stream) : fmt::format("{} (copy {})", stream, number);
}

TimedProblem with_copies(TimedProblem stated) {
    if (std::ranges::all_of(stated.streams, [](const TimedStream& stream) { return stream.copies == 1; })) {
        return stated;
    }
    const std::vector<std::uint32_t> first_paths = CopyPaths(stated).add_all();
    TimedProblem all{std::move(stated.network), {}, std::move(stated.paths)};
    for (StreamId s = 0; s < stated.streams.size(); ++s) {
        for (TimedStream member = stated.streams[s]; member.copy < member.copies; ++member.copy) {
            const std::string name = name_of_copy(stated.names[s], member.copy);
            const auto [id, is_new] = all.names.insert(name);
            if (!is_new) {
                throw StreamError(
                    s, fmt::format("{} is the name of a stream and of another's copy", quote(name)));
            }
            all.weights.set(id, stated.weights[s]);
            all.streams.emplace_back(member).path = first_paths[s] + member.copy;
        }
    }
    return all;
}

Instance compile_stated(TimedProblem stated, const Rules& rules) {
    std::vector<std::uint8_t> copies(stated.streams.size());
    std::ranges::transform(stated.streams, copies.begin(), &TimedStream::copies);
    TimedProblem all = with_copies(std::move(stated));
    try {
        return Instance({std::move(all), rules});
    } catch (const StreamError& error) {
        StreamId s = 0;
        for (StreamId end = copies.at(0); end <= error.stream(); end += copies.at(s)) {
            ++s;
        }
        throw StreamError(s, error.what());
    }
}

Ticks weight_of_whole_streams(const Problem& problem, const std::function<bool(StreamId)>& is_taken) {
    Ticks weight = 0;
    for (StreamId s = 0; s < problem.size(); s += problem.copies(s)) {
        weight +=
            Copies(problem, s).first([&](StreamId copy) { return !is_taken(copy); }) ? 0 : problem.weight(s);
    }
    return weight;
}

std::vector<StreamId> left_out_of(const Problem& problem, const Schedule& schedule) {
    std::vector<StreamId> streams;
    for (StreamId s = 0; s < schedule.size(); s += problem.copies(s)) {
        if (lacks_a_copy(problem, schedule, s)) {
            streams.push_back(s);
        }
    }
    return streams;
}

Schedule with_whole_streams_only(const Problem& problem, Schedule schedule) {
    if (!problem.has_copies()) {
        return schedule;
    }
    std::vector<std::vector<Ticks>> times = schedule.to_lists();
    for (StreamId s = 0; s < schedule.size(); ++s) {
        if (!problem.is_kept(s) && lacks_a_copy(problem, schedule, s)) {
            times[s].clear();
        }
    }
    Schedule whole(times);
    whole.set_routes(schedule.routes());
    return whole;
}

}  // namespace nowait
