#include <fmt/core.h>

#include <map>
#include <numeric>
#include <utility>

#include "smt/z3/encoding.hpp"

namespace nowait {
namespace {

/// Streams that meet on one port of a run meet on all that they share. So a port needs no constraints if
/// its streams all cross the port before it, or all the port after it.
std::vector<bool> needed_links(const Instance& instance, std::span<const Injection> injections) {
    std::vector<bool> joined(instance.link_count());
    std::vector<bool> needed(instance.link_count());
    for (const Injection& injection : injections) {
        instance.footprint(injection.stream).for_each_run([&](const Hop& hop, std::uint32_t links) {
            joined[hop.link] = true;
            needed[hop.link + links - 1] = true;
        });
    }
    bool has_grown = false;
    for (LinkId link = 0; link < needed.size(); ++link) {
        has_grown = has_grown || joined[link];
        needed[link] = needed[link] && std::exchange(has_grown, false);
    }
    return needed;
}

}  // namespace

Ticks size_of_cell_encoding(const Instance& instance) {
    const Ticks grid = grid_of(instance, injections_of(instance, {}, all_streams(instance), 1));
    const Ticks cell = std::gcd(grid, instance.quantum());
    Ticks size = 0;
    for (StreamId s = 0; s < instance.size(); ++s) {
        instance.footprint(s).for_each_run([&](const Hop& hop, std::uint32_t links) {
            size = saturate(size + Wide{instance.cycle() / grid + 1} * (hop.length / cell) * links);
        });
    }
    return size;
}

z3::expr_vector encode_cells(z3::solver& solver, const Instance& instance,
                             std::span<const Injection> injections) {
    z3::context& context = solver.ctx();
    const Ticks grid = grid_of(instance, injections);
    const Ticks cell = std::gcd(grid, instance.quantum());
    const z3::expr zero = context.int_val(0);
    const z3::expr one = context.int_val(1);
    // Z3 refuses an empty sum.
    const auto sum = [&](const z3::expr_vector& terms) { return terms.empty() ? zero : z3::sum(terms); };

    const std::vector<bool> needed = needed_links(instance, injections);
    z3::expr_vector times(context);
    std::map<std::pair<LinkId, Ticks>, z3::expr_vector> holders;
    for (const auto& [s, cycle, nominal, range] : injections) {
        z3::expr_vector choices(context);
        z3::expr_vector weighted(context);
        for (Ticks time = round_up(range.begin, grid); time < range.end; time += grid) {
            const std::string name = fmt::format("x_{}_{}_{}", s, nominal / instance.period(s), time);
            const z3::expr chosen = context.int_const(name.c_str());
            solver.add(chosen >= zero);
            solver.add(chosen <= one);
            choices.push_back(chosen);
            weighted.push_back(context.int_val(time) * chosen);
            for (const Hop& hop : instance.footprint(s)) {
                for (Ticks start = time + hop.start;
                     needed[hop.link] && start < time + hop.start + instance.cycle(); start += cycle) {
                    for (Ticks at = start; at < start + hop.length; at += cell) {
                        holders.try_emplace({hop.link, floor_mod(at, instance.cycle())}, context)
                            .first->second.push_back(chosen);
                    }
                }
            }
        }
        solver.add(sum(choices) == one);
        times.push_back(sum(weighted));
    }
    for (const auto& [where, terms] : holders) {
        solver.add(sum(terms) <= one);
    }
    return times;
}

}  // namespace nowait
