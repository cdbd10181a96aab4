#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "core/model/copy_routes.hpp"
#include "smt/z3/encoding.hpp"

namespace nowait {
namespace {

/// A way that a stream may take, and the condition that it does. A stream's only way has none.
struct Way {
    Footprint footprint;
    std::span<const LinkId> route;
    std::optional<z3::expr> is_taken;
};

/// One stream's injections, which have consecutive numbers, and its ways.
struct Stream {
    int first = 0;
    int end = 0;
    std::vector<Way> ways;
};

class OrderingEncoder {
public:
    OrderingEncoder(z3::solver& solver, const Instance& instance, std::span<const Injection> injections)
        : solver_(solver),
          context_(solver.ctx()),
          instance_(instance),
          injections_(injections),
          times_(context_),
          a_on_(instance.link_count()) {}

    z3::expr_vector encode(const RouteChoices& choices) {
        std::vector<Stream> streams;
        for (const Injection& injection : injections_) {
            if (injection.nominal == 0) {
                streams.push_back({.first = static_cast<int>(times_.size())});
            }
            add_time(injection);
            streams.back().end = static_cast<int>(times_.size());
        }
        for (Stream& stream : streams) {
            add_ways(stream, choices);
        }
        for (auto a = streams.begin(); a != streams.end(); ++a) {
            for (const Way& way : a->ways) {
                keep_off_others(*a, way, {streams.begin(), a});
            }
        }
        if (instance_.problem().has_copies()) {
            keep_copies_apart(streams);
        }
        return times_;
    }

private:
    void add_time(const Injection& injection) {
        const Ticks tick = instance_.rules().tick;
        const Ticks frame = injection.nominal / instance_.period(injection.stream);
        const z3::expr ticks = context_.int_const(fmt::format("t_{}_{}", injection.stream, frame).c_str());
        solver_.add(ticks >= context_.int_val(ceil_div(injection.times.begin, tick)));
        solver_.add(ticks <= context_.int_val(floor_div(injection.times.end - 1, tick)));
        times_.push_back(tick == 1 ? ticks : context_.int_val(tick) * ticks);
    }

    /// At least one way is taken. Where several are, all are free, and any of them will do.
    void add_ways(Stream& stream, const RouteChoices& choices) {
        const StreamId s = injections_[stream.first].stream;
        if (choices.empty() || choices[s].empty()) {
            stream.ways.push_back({instance_.footprint(s), instance_.routes()[s]});
            return;
        }
        z3::expr_vector any(context_);
        for (const TimedRoute& route : choices[s]) {
            const Way& way = stream.ways.emplace_back(
                Way{route.footprint(), route.links, takes_route(context_, s, any.size())});
            any.push_back(*way.is_taken);
            for (int i = stream.first; i < stream.end; ++i) {
                add_if(way, way, times_[i] < context_.int_val(injections_[i].nominal + route.window.end));
            }
        }
        solver_.add(z3::mk_or(any));
    }

    void keep_copies_apart(std::span<const Stream> streams) {
        const Problem& problem = instance_.problem();
        CopyComparer comparer(problem.timed().network);
        for (auto a = streams.begin(); a != streams.end(); ++a) {
            const StreamId s = injections_[a->first].stream;
            for (auto b = streams.begin(); b != a; ++b) {
                if (problem.original(injections_[b->first].stream) != problem.original(s)) {
                    continue;
                }
                for (const Way& own : a->ways) {
                    for (const Way& other : b->ways) {
                        if (comparer.shared_cable(problem.timed().path_of(s), own.route, other.route)) {
                            add_if(own, other, context_.bool_val(false));
                        }
                    }
                }
            }
        }
    }

    void add_if(const Way& a, const Way& b, z3::expr rule) {
        for (const Way* way : {&a, &b}) {
            rule = way->is_taken ? !*way->is_taken || rule : rule;
        }
        solver_.add(rule);
    }

    /// Keeps the stream's frames on this way off those of all `earlier` streams, and off each other.
    void keep_off_others(const Stream& a, const Way& way, std::span<const Stream> earlier) {
        for (const Hop& hop : way.footprint) {
            a_on_[hop.link] = hop;
        }
        if (way.footprint.longest_hop() > injections_[a.first].cycle) {
            add_if(way, way, context_.bool_val(false));  // The frame meets its own repetition.
        }
        for (const Stream& b : earlier) {
            for (const Way& other : b.ways) {
                keep_apart(a, way, b, other);
            }
        }
        keep_apart(a, way, a, way);
        for (const Hop& hop : way.footprint) {
            a_on_[hop.link].reset();
        }
    }

    void keep_apart(const Stream& a, const Way& a_way, const Stream& b, const Way& b_way) {
        for (const Range& forbidden : colliding_differences(a_on_, b_way.footprint)) {
            for (int i = a.first; i < a.end; ++i) {
                for (int j = b.first; j < std::min(i, b.end); ++j) {
                    forbid(i, j, forbidden, [&](const z3::expr& rule) { add_if(a_way, b_way, rule); });
                }
            }
        }
    }

    /// Keeps time i less time j out of `forbidden` and of its shifts by every multiple of the cycles' gcd.
    template <typename Add>
    void forbid(int i, int j, Range forbidden, const Add& add) {
        const std::optional<Separation> separation = separation_of(injections_, i, j, forbidden);
        if (!separation) {
            return;
        }
        const Ticks step = separation->step;
        const Ticks lowest = separation->lowest;
        const Ticks highest = separation->highest;
        const z3::expr difference = times_[i] - times_[j];
        constexpr Ticks most_spelled_out = 64;
        if (highest - lowest >= most_spelled_out) {
            const z3::expr steps(context_, Z3_mk_fresh_const(context_, "steps", context_.int_sort()));
            const z3::expr reduced = difference - context_.int_val(step) * steps;
            add(reduced >= context_.int_val(forbidden.end) &&
                reduced < context_.int_val(forbidden.begin + step));
            return;
        }
        for (Ticks shift = lowest * step; shift <= highest * step; shift += step) {
            add(difference <= context_.int_val(forbidden.begin + shift - 1) ||
                difference >= context_.int_val(forbidden.end + shift));
        }
    }

    z3::solver& solver_;
    z3::context& context_;
    const Instance& instance_;
    std::span<const Injection> injections_;
    z3::expr_vector times_;
    std::vector<std::optional<Hop>> a_on_;
};

}  // namespace

z3::expr takes_route(z3::context& context, StreamId s, std::size_t number) {
    return context.bool_const(fmt::format("r_{}_{}", s, number).c_str());
}

z3::expr_vector encode_ordering(z3::solver& solver, const Instance& instance, const RouteChoices& choices,
                                std::span<const Injection> injections) {
    return OrderingEncoder(solver, instance, injections).encode(choices);
}

}  // namespace nowait
