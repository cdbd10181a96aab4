#include "smt/z3/one_sided.hpp"

#include <fmt/core.h>
#include <z3++.h>

#include <algorithm>
#include <bit>
#include <map>
#include <numeric>
#include <set>
#include <tuple>

#include "smt/injections.hpp"

namespace nowait {
namespace {

/// Z3 needs some kilobytes per term.
constexpr Ticks most_pairs_of_streams = 4'000'000;
constexpr Ticks most_terms_per_link = 1'000'000;

/// Frames that look alike on one link: they may start within `starts`, and hold it for `length` every
/// `cycle`.
struct FrameClass {
    Range starts;
    Ticks length = 1;
    Ticks cycle = 1;

    [[nodiscard]] bool operator<(const FrameClass& other) const {
        return std::tie(starts.begin, starts.end, length, cycle) <
               std::tie(other.starts.begin, other.starts.end, other.length, other.cycle);
    }
};

/// How many frames of each class the link carries.
using LinkFrames = std::map<FrameClass, std::int64_t>;

/// The longest cell of time on whose borders all frames of the link may be taken to start and end.
Ticks cell_of(const LinkFrames& frames) {
    Ticks cell = 0;
    for (const auto& [kind, count] : frames) {
        cell = std::gcd(std::gcd(cell, kind.starts.begin), std::gcd(kind.length, kind.cycle));
    }
    return cell;
}

Ticks terms_for(const LinkFrames& frames, Ticks cycle) {
    const Ticks cell = cell_of(frames);
    Ticks terms = 0;
    for (const auto& [kind, count] : frames) {
        const Ticks cells_held = saturate(Wide{kind.length / cell} * (cycle / kind.cycle));
        terms = saturate(terms + Wide{kind.starts.length() / cell + 1} * cells_held);
    }
    return terms;
}

/// An unknown per class and start says how many of its frames start then, and no cell holds two frames.
/// The unknowns are real numbers, which only adds solutions.
bool is_refuted_alone(const LinkFrames& frames, Ticks cycle) {
    z3::context context;
    z3::solver solver(context, z3::solver::simple());
    solver.set("arith.solver", 2U);
    const Ticks cell = cell_of(frames);
    std::map<Ticks, z3::expr_vector> holders;
    for (const auto& [kind, count] : frames) {
        z3::expr_vector starts(context);
        starts.push_back(context.real_val(0));
        for (Ticks start = kind.starts.begin; start < kind.starts.end; start += cell) {
            const z3::expr starting(context, Z3_mk_fresh_const(context, "n", context.real_sort()));
            solver.add(starting >= 0);
            starts.push_back(starting);
            for (Ticks repeat = start; repeat < start + cycle; repeat += kind.cycle) {
                for (Ticks at = repeat; at < repeat + kind.length; at += cell) {
                    holders.try_emplace(floor_mod(at, cycle), context).first->second.push_back(starting);
                }
            }
        }
        solver.add(z3::sum(starts) == context.real_val(count));
    }
    for (const auto& [at, terms] : holders) {
        solver.add(z3::sum(terms) <= 1);
    }
    return solver.check() == z3::unsat;
}

unsigned bits_of(const Instance& instance, StreamId s) {
    return std::countr_zero(static_cast<std::uint64_t>(instance.period(s)));
}

bool share_a_port(const Footprint& a, const Footprint& b) {
    return !a.empty() && !b.empty() && a[0].link < b[0].link + b.size() && b[0].link < a[0].link + a.size();
}

}  // namespace

bool suits_bit_vectors(const Instance& instance) {
    const auto streams = static_cast<Ticks>(instance.size());
    return instance.is_chain() && !instance.problem().has_kept() &&
           std::has_single_bit(static_cast<std::uint64_t>(instance.hyperperiod())) &&
           streams * streams / 2 <= most_pairs_of_streams;
}

// A window begins as many slots late as its stream has ports upstream. So two streams meet on a shared port
// exactly if their offsets, counted from their windows' beginnings, agree modulo the shorter period.
std::optional<Schedule> find_strict_by_bit_vectors(const Instance& instance) {
    z3::context context;
    z3::solver solver(context, z3::solver::simple());
    // By default every bit starts at 0, where all streams collide.
    constexpr unsigned random_phase = 5;
    solver.set("phase_selection", random_phase);
    solver.set("relevancy", 0U);
    z3::expr_vector offsets(context);
    for (StreamId s = 0; s < instance.size(); ++s) {
        offsets.push_back(
            context.bv_const(fmt::format("o_{}", s).c_str(), std::max(bits_of(instance, s), 1U)));
    }
    // Z3 decides in about the order in which it was told, and short periods are the hardest to fit in late.
    std::vector<StreamId> order = all_streams(instance);
    std::ranges::stable_sort(order, {}, [&](StreamId s) { return instance.period(s); });
    for (auto a = order.begin(); a != order.end(); ++a) {
        for (auto b = order.begin(); b != a; ++b) {
            if (share_a_port(instance.footprint(*a), instance.footprint(*b))) {
                const unsigned bits = bits_of(instance, *b);
                const auto low_bits = [&](StreamId s) {
                    return offsets[static_cast<int>(s)].extract(bits - 1, 0);
                };
                solver.add(bits == 0 ? context.bool_val(false) : !(low_bits(*a) == low_bits(*b)));
            }
        }
    }
    if (solver.check() != z3::sat) {
        return std::nullopt;
    }
    const z3::model model = solver.get_model();
    std::vector<std::vector<Ticks>> rows;
    for (StreamId s = 0; s < instance.size(); ++s) {
        const Ticks offset = model.eval(offsets[static_cast<int>(s)], true).get_numeral_int64();
        rows.push_back({instance.offsets(s).begin + offset % instance.period(s)});
    }
    return Schedule(rows);
}

bool refute_link_by_link(const Instance& instance, double seconds) {
    const Budget limit(seconds);
    const std::vector<StreamId> streams = all_streams(instance);
    if (count_injections(instance, streams) > most_terms_per_link) {
        return false;
    }
    std::vector<LinkFrames> on_link(instance.link_count());
    std::vector<StreamId> crossing(instance.link_count());
    for (const auto& [s, cycle, nominal, times] : injections_of(instance, {}, streams)) {
        for (const Hop& hop : instance.footprint(s)) {
            ++on_link[hop.link][{{times.begin + hop.start, times.end + hop.start}, hop.length, cycle}];
            crossing[hop.link] += nominal == 0 ? 1 : 0;
        }
    }
    std::vector<LinkId> links(instance.link_count());
    std::iota(links.begin(), links.end(), 0);
    std::ranges::stable_sort(links, std::greater<>(), [&](LinkId link) { return crossing[link]; });
    return std::ranges::any_of(links, [&](LinkId link) {
        return !limit.is_spent() && crossing[link] > 1 &&
               terms_for(on_link[link], instance.cycle()) <= most_terms_per_link &&
               is_refuted_alone(on_link[link], instance.cycle());
    });
}

}  // namespace nowait
