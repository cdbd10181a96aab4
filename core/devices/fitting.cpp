#include "core/devices/fitting.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <unordered_set>

#include "core/devices/cycles.hpp"
#include "core/model/error.hpp"
#include "core/model/limits.hpp"

namespace nowait {
namespace {

/// Per port. One without a layout never changes a gate, and can have any cycle.
using Layouts = std::vector<std::optional<Layout>>;

[[noreturn]] void refuse_port(const Network& network, const EgressPort& port, std::string_view cause) {
    throw InputError(fmt::format("link {}: {}", printable(network.link_name(port.link())), cause));
}

/// A port without a profile answers to its own limits alone.
Layout layout_alone(const Network& network, const EgressPort& port, const GateOptions& options) {
    if (!port.is_gated()) {
        return port.constant_layout(port.constant_cycle());
    }
    std::optional<Layout> layout = port.best_layout(SIZE_MAX);
    if (!layout) {
        refuse_port(network, port,
                    fmt::format("its cycle of {} ns holds more than the limit of {} windows; --max-entries "
                                "allows a shorter cycle",
                                port.own_cycle(), limits::gate_windows));
    }
    // A gate that never closes needs the port's cycle only to keep the entry's end away from the frames.
    if (layout->windows.intervals().size() == 1 &&
        layout->windows.cycle > (options.starts_with_window ? INT32_MAX : port.constant_cycle())) {
        return port.constant_layout(port.constant_cycle());
    }
    return *std::move(layout);
}

/// Is the layout's cycle a multiple or a divisor of all the others'?
bool is_in_step(const Layout& layout, const Layouts& others) {
    return std::ranges::all_of(others, [&](const std::optional<Layout>& other) {
        return !other || other->windows.cycle % layout.windows.cycle == 0 ||
               layout.windows.cycle % other->windows.cycle == 0;
    });
}

/// How many ports leave other traffic any room, and then how much they leave in all.
std::pair<int, double> merit_of(const Layouts& layouts) {
    std::pair<int, double> merit;
    for (const std::optional<Layout>& layout : layouts) {
        if (layout && layout->share.usable > 0) {
            ++merit.first;
            merit.second +=
                static_cast<double>(layout->share.usable) / static_cast<double>(layout->share.cycle);
        }
    }
    return merit;
}

/// The cycles worth trying for ports that have to agree on them.
std::vector<Ticks> common_cycles(std::span<const EgressPort> ports) {
    const Ticks step = ports.front().limits().step;
    Ticks full = step;
    std::set<Ticks> periods;
    for (const EgressPort& port : ports) {
        if (const Ticks with_port = saturated_lcm(full, port.own_cycle()); with_port <= limits::hyperperiod) {
            full = with_port;
        }
        periods.insert(port.periods().begin(), port.periods().end());
    }
    return cycles_to_try(full, periods, step, {step, ports.front().useful_cycles().end});
}

/// Layouts of which any two are in step. Each cycle in turn is the anchor, which every port could take. The
/// ports then take the best that is in step with it and with those before them.
Layouts layouts_in_step(std::span<const EgressPort> ports, std::size_t most_entries) {
    const std::vector<Ticks> cycles = common_cycles(ports);
    std::vector<std::vector<Layout>> best_first(ports.size());
    for (std::size_t p = 0; p < ports.size(); ++p) {
        for (const Ticks cycle : cycles) {
            if (auto layout = ports[p].is_gated() ? ports[p].layout_on(cycle, most_entries) : std::nullopt) {
                best_first[p].push_back(*std::move(layout));
            }
        }
        std::ranges::stable_sort(best_first[p], [](const Layout& a, const Layout& b) {
            return b.share < a.share ||
                   (!(a.share < b.share) && a.windows.open.size() < b.windows.open.size());
        });
    }
    Layouts best(ports.size());
    for (const Ticks anchor : cycles) {
        Layouts chosen(ports.size());
        for (std::size_t p = 0; p < ports.size(); ++p) {
            const auto found = std::ranges::find_if(best_first[p], [&](const Layout& layout) {
                const Ticks cycle = layout.windows.cycle;
                return (cycle % anchor == 0 || anchor % cycle == 0) && is_in_step(layout, chosen);
            });
            if (found != best_first[p].end()) {
                chosen[p] = *found;
            }
        }
        if (anchor == cycles.front() || merit_of(best) < merit_of(chosen)) {
            best = std::move(chosen);
        }
    }
    return best;
}

Layouts layouts_within(std::span<const EgressPort> ports, const DeviceProfile& profile,
                       std::size_t most_entries) {
    Layouts layouts;
    for (const EgressPort& port : ports) {
        std::optional<Layout> layout = port.is_gated() ? port.best_layout(most_entries) : std::nullopt;
        if (profile.has_one_timer && port.is_gated() && !(layout && is_in_step(*layout, layouts))) {
            return layouts_in_step(ports, most_entries);
        }
        layouts.push_back(std::move(layout));
    }
    return layouts;
}

/// Where the ports share their entries, the longest lists are cut to a common length.
Layouts layouts_sharing_entries(std::span<const EgressPort> ports, const DeviceProfile& profile) {
    const auto fit = [&](const Layouts& layouts) {
        std::size_t entries = 0;
        for (std::size_t p = 0; p < ports.size(); ++p) {
            const std::optional<Layout>& layout = layouts[p];
            entries += layout ? ports[p].entries_of(*layout) : 1;
        }
        return entries <= profile.shared_entries;
    };
    Layouts layouts = layouts_within(ports, profile, SIZE_MAX);
    if (fit(layouts)) {
        return layouts;
    }
    std::size_t fitting = profile.shared_entries / ports.size();
    layouts = layouts_within(ports, profile, fitting);
    for (std::size_t too_many = profile.shared_entries; too_many - fitting > 1;) {
        const std::size_t middle = std::midpoint(fitting, too_many);
        if (Layouts longer = layouts_within(ports, profile, middle); fit(longer)) {
            layouts = std::move(longer);
            fitting = middle;
        } else {
            too_many = middle;
        }
    }
    return layouts;
}

/// Gives the ports without a layout their constant one, on a multiple of all cycles if they must be in step.
std::vector<Layout> with_constant_layouts(std::span<const EgressPort> ports, Layouts layouts,
                                          bool are_in_step) {
    Ticks longest = ports.front().limits().step;
    for (const std::optional<Layout>& layout : layouts) {
        longest = layout ? std::max(longest, layout->windows.cycle) : longest;
    }
    Ticks common = longest;
    for (const EgressPort& port : ports) {
        const Ticks wanted = round_up(port.constant_cycle(), longest);
        common = std::max(common, wanted <= port.limits().max_cycle ? wanted : wanted - longest);
    }
    std::vector<Layout> all;
    for (std::size_t p = 0; p < ports.size(); ++p) {
        std::optional<Layout>& layout = layouts[p];
        all.push_back(layout ? *std::move(layout)
                             : ports[p].constant_layout(are_in_step ? common : ports[p].constant_cycle()));
    }
    return all;
}

/// The instants at which ports begin an entry. Each port's cycle is a multiple of those before it.
class TakenInstants {
public:
    [[nodiscard]] bool contains(Ticks time) const {
        return std::ranges::any_of(
            ports_, [&](const auto& port) { return port.second.contains(floor_mod(time, port.first)); });
    }

    void add(const Layout& layout) {
        auto& [cycle, instants] = ports_.emplace_back(layout.windows.cycle, std::unordered_set<Ticks>{});
        Ticks time = layout.start;
        for (const Ticks interval : layout.windows.intervals()) {
            instants.insert(time % cycle);
            time += interval;
        }
    }

private:
    std::vector<std::pair<Ticks, std::unordered_set<Ticks>>> ports_;
};

/// Widens the windows, which begin with the cycle, until every interval is exact and begins at a free
/// instant. A gap that becomes too short is closed. Fails if no instant at all is free.
bool settle_edges(Layout& layout, const PortLimits& limits, const TakenInstants& taken) {
    std::vector<Window>& open = layout.windows.open;
    const Ticks cycle = layout.windows.cycle;
    const auto is_taken = [&](Ticks time) { return taken.contains(layout.start + time); };
    bool has_gap = true;
    for (std::size_t i = 0; i < open.size() && has_gap;) {
        const bool is_last = i + 1 == open.size();
        Window& window = open[i];
        Window& next = open[is_last ? 0 : i + 1];
        const auto gap = [&] { return next.begin + (is_last ? cycle : 0) - window.end; };
        while (gap() >= limits.min_interval && is_taken(next.begin)) {
            next.begin -= limits.step;
        }
        while (gap() >= limits.min_interval && (is_taken(window.end) || !limits.is_exact(gap()) ||
                                                !limits.is_exact(window.end - window.begin))) {
            window.end += limits.step;
        }
        if (gap() >= limits.min_interval) {
            ++i;
        } else if (open.size() == 1) {
            has_gap = false;
        } else {
            // The next window swallows this one, and is settled anew.
            next.begin = window.begin - (is_last ? cycle : 0);
            next.classes |= window.classes;
            open.erase(open.begin() + static_cast<std::ptrdiff_t>(i));
            i = is_last ? 0 : i;
        }
    }
    Ticks shift = open.front().begin;
    if (!has_gap) {
        for (const Ticks first = shift; is_taken(shift); shift -= limits.step) {
            if (first - shift >= cycle) {
                return false;
            }
        }
        open.front() = {shift, shift + cycle, open.front().classes};
    }
    for (Window& window : open) {
        window.begin -= shift;
        window.end -= shift;
    }
    layout.start = floor_mod(layout.start + shift, cycle);
    return true;
}

/// A long cycle has more instants to choose from, so it gives way to the short ones.
void settle_all_edges(const Network& network, std::span<const EgressPort> ports, const DeviceProfile& profile,
                      std::vector<Layout>& layouts) {
    std::vector<std::size_t> order(ports.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t p) { return layouts[p].windows.cycle; });
    TakenInstants taken;
    for (const std::size_t p : order) {
        if (!settle_edges(layouts[p], ports[p].limits(), taken)) {
            refuse_port(
                network, ports[p],
                fmt::format("on {}, no two ports may change gates at one instant, and the others leave "
                            "none; lower --max-entries or --gate-clock",
                            profile.name));
        }
        if (profile.has_one_timer) {
            taken.add(layouts[p]);
        }
    }
}

/// Two entries on the port's own cycle would keep its longest gap. If that is usable and yet no gate ever
/// opens for other traffic, the device's rules for cycles are to blame. Not even the clocks' frames would
/// pass.
void refuse_needless_closure(const Network& network, const EgressPort& port, const DeviceProfile& profile,
                             const Layout& layout) {
    const PortLimits& limits = port.limits();
    if (!port.is_gated() || layout.windows.time_closed() > 0 || limits.max_entries == 1) {
        return;
    }
    const std::optional<Windows> own = port.windows_on(port.own_cycle(), limits::gate_windows);
    if (own && own->longest_gap().length() < limits.usable_gap + 2 * limits.min_interval) {
        return;
    }
    refuse_port(
        network, port,
        fmt::format("on {}, a cycle is at most {} ns{}{}. The frames here repeat after {} ns, and no such "
                    "cycle leaves a gap for other traffic; choose periods that suit this rule, or set "
                    "the link's column entries to 1 to give it to the streams alone",
                    profile.name, limits.max_cycle,
                    limits.step > 1 ? fmt::format(", in steps of {} ns", limits.step) : "",
                    profile.has_one_timer ? ", and a multiple or a divisor of every other port's" : "",
                    port.own_cycle()));
}

}  // namespace

std::vector<Layout> fit_ports(const Network& network, std::span<const EgressPort> ports,
                              const DeviceProfile* profile, const GateOptions& options) {
    std::vector<Layout> layouts;
    if (profile == nullptr || ports.empty()) {
        for (const EgressPort& port : ports) {
            layouts.push_back(layout_alone(network, port, options));
        }
        return layouts;
    }
    if (const std::size_t most = std::min(profile->max_ports, profile->shared_entries); ports.size() > most) {
        throw InputError(fmt::format(
            "node {}: {} runs the lists of at most {} ports, and the node has {}; name another device for it "
            "in the topology's column device",
            quote(network.nodes()[network.links()[ports.front().link()].from]), profile->name, most,
            ports.size()));
    }
    layouts = with_constant_layouts(ports, layouts_sharing_entries(ports, *profile), profile->has_one_timer);
    if (profile->has_one_timer || profile->command_memory) {
        settle_all_edges(network, ports, *profile, layouts);
    }
    for (std::size_t p = 0; p < ports.size(); ++p) {
        refuse_needless_closure(network, ports[p], *profile, layouts[p]);
    }
    return layouts;
}

}  // namespace nowait
