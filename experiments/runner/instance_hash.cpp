#include "experiments/runner/instance_hash.hpp"

#include "core/model/timing.hpp"
#include "experiments/runner/hash.hpp"

namespace nowait {

std::string hash_of(const Instance& usual) {
    Hash hash;
    hash.mix({usual.rules().tick, usual.rules().within_period ? 1 : 0});
    for (StreamId s = 0; s < usual.size(); ++s) {
        const TimedStream stream = usual.is_chain() ? TimedStream() : usual.problem().timed().streams[s];
        hash.mix(
            {usual.period(s), usual.jitter(s), usual.window(s).begin, usual.latency(s), stream.deadline});
        if (stream.bounds) {
            hash.mix({stream.bounds->latest, stream.bounds->due});
        }
        if (!usual.problem().weights().empty()) {
            hash.mix({usual.problem().weight(s)});
        }
        usual.footprint(s).for_each_run([&](const Hop& hop, std::uint32_t links) {
            hash.mix({hop.link, hop.start, hop.length, links});
        });
    }
    return hash.text();
}

std::string routes_hash_of(const Problem& problem) {
    if (!problem.has_several_routes()) {
        return "";
    }
    const TimedProblem& timed = problem.timed();
    Hash hash;
    hash.mix({problem.rules().separation()});
    for (const Link& link : timed.network.links()) {
        hash.mix({link.from, link.to, link.bits_per_second, link.propagation, link.processing,
                  link.header_bytes.value_or(-1), timed.network.is_switch(link.to) ? 1 : 0});
    }
    for (StreamId s = 0; s < problem.size(); ++s) {
        const FrameBytes bytes = frame_bytes(timed.network, problem.rules(), timed.streams[s].bytes);
        hash.mix({bytes.received, bytes.held, timed.streams[s].burst, problem.has_open_route(s) ? 1 : 0});
        if (const TimedStream& stream = timed.streams[s]; stream.copies > 1 || stream.min_bytes > 0) {
            hash.mix({stream.copies, stream.min_bytes});
        }
        for (const NodeId listener : timed.path_of(s).listeners) {
            hash.mix({listener});
        }
    }
    return hash.text();
}

}  // namespace nowait
