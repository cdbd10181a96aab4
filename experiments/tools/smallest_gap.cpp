// Finds the fewest streams of the given periods whose loads fit and that have no schedule, on a chain of any
// length. Usage: nowait_smallest_gap MOST_STREAMS PERIOD...
//
// A sweep along the chain ends some streams and begins one, again and again. All that matters of the past is
// which layers the open streams can have, so two sweeps that agree in that are one state. A breadth-first
// search over these states reaches one without any layers, or shows that none does with so few streams.
#include <fmt/core.h>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <set>
#include <string>
#include <vector>

namespace {

/// A bit per slot of the hyperperiod.
using Layers = std::uint16_t;
constexpr int longest_hyperperiod = 16;

struct Stream {
    int first_switch = 0;
    /// 0 while it is open.
    int last_switch = 0;
    int period = 1;
};

struct State {
    /// Of the open streams, rising.
    std::vector<int> periods;
    /// Every way to give them layers that the earlier streams allow, sorted.
    std::vector<std::vector<Layers>> ways{{}};

    friend bool operator<(const State& a, const State& b) {
        return a.periods != b.periods ? a.periods < b.periods : a.ways < b.ways;
    }
};

/// One way to reach a state.
struct Sweep {
    const State* state;
    std::vector<Stream> streams;
    /// The open ones among them, in the state's order.
    std::vector<std::size_t> open;
};

/// Calls `visit` with every choice of a free slot in each window from `begin` on.
template <typename Visit>
void for_each_choice(int period, int begin, int hyperperiod, unsigned taken, unsigned chosen,
                     const Visit& visit) {
    if (begin == hyperperiod) {
        visit(static_cast<Layers>(chosen));
        return;
    }
    for (int slot = begin; slot < begin + period; ++slot) {
        if ((taken >> slot & 1U) == 0) {
            for_each_choice(period, begin + period, hyperperiod, taken, chosen | 1U << slot, visit);
        }
    }
}

/// The items whose bits are set in `staying`.
template <typename Item>
std::vector<Item> only(const std::vector<Item>& items, unsigned staying) {
    std::vector<Item> kept;
    for (std::size_t i = 0; i < items.size(); ++i) {
        if ((staying >> i & 1U) != 0) {
            kept.push_back(items[i]);
        }
    }
    return kept;
}

State after_ending(const State& state, unsigned staying) {
    State rest{only(state.periods, staying), {}};
    for (const std::vector<Layers>& way : state.ways) {
        rest.ways.push_back(only(way, staying));
    }
    std::ranges::sort(rest.ways);
    rest.ways.erase(std::unique(rest.ways.begin(), rest.ways.end()), rest.ways.end());
    return rest;
}

State after_beginning(const State& state, int period, std::ptrdiff_t place, int hyperperiod) {
    State next{state.periods, {}};
    next.periods.insert(next.periods.begin() + place, period);
    for (const std::vector<Layers>& way : state.ways) {
        for_each_choice(period, 0, hyperperiod, std::accumulate(way.begin(), way.end(), 0U), 0,
                        [&](Layers own) {
                            std::vector<Layers>& longer = next.ways.emplace_back(way);
                            longer.insert(longer.begin() + place, own);
                        });
    }
    std::ranges::sort(next.ways);
    return next;
}

class GapSearch {
public:
    GapSearch(std::vector<int> periods, int hyperperiod)
        : periods_(std::move(periods)), hyperperiod_(hyperperiod) {
        sweeps_.push_back({&*seen_.emplace().first, {}, {}});
    }

    /// Goes on to one more stream. The streams of an instance without a schedule, if that finds one.
    std::vector<Stream> deepen() {
        std::vector<Sweep> longer;
        for (const Sweep& sweep : sweeps_) {
            for (unsigned staying = 1U << sweep.open.size(); staying-- > 0;) {
                const auto [rest, is_new] = seen_after_ending_.insert(after_ending(*sweep.state, staying));
                for (std::size_t k = 0; k < periods_.size() && is_new; ++k) {
                    if (add_sweep(longer, sweep, staying, *rest, periods_[k]) &&
                        longer.back().state->ways.empty()) {
                        return longer.back().streams;
                    }
                }
            }
        }
        sweeps_ = std::move(longer);
        return {};
    }

    [[nodiscard]] std::size_t new_states() const { return sweeps_.size(); }

private:
    /// False if the new stream overloads the port, or leads to a known state.
    bool add_sweep(std::vector<Sweep>& sweeps, const Sweep& before, unsigned staying, const State& rest,
                   int period) {
        int demand = hyperperiod_ / period;
        std::ranges::for_each(rest.periods, [&](int other) { demand += hyperperiod_ / other; });
        if (demand > hyperperiod_) {
            return false;
        }
        const std::ptrdiff_t place = std::ranges::upper_bound(rest.periods, period) - rest.periods.begin();
        const auto [state, is_new] = seen_.insert(after_beginning(rest, period, place, hyperperiod_));
        if (!is_new) {
            return false;
        }
        Sweep& sweep = sweeps.emplace_back(Sweep{&*state, before.streams, only(before.open, staying)});
        const int moves_on = sweep.open.size() < before.open.size() ? 1 : 0;
        const int at = before.streams.empty() ? 1 : before.streams.back().first_switch + moves_on;
        for (const std::size_t ended : only(before.open, ~staying)) {
            sweep.streams[ended].last_switch = at;
        }
        sweep.open.insert(sweep.open.begin() + place, sweep.streams.size());
        sweep.streams.push_back({at, 0, period});
        return true;
    }

    std::vector<int> periods_;
    int hyperperiod_;
    std::set<State> seen_;
    std::set<State> seen_after_ending_;
    std::vector<Sweep> sweeps_;
};

}  // namespace

int main(int count, char** arguments) {
    std::vector<int> periods;
    int hyperperiod = 1;
    for (int i = 2; i < count && hyperperiod <= longest_hyperperiod; ++i) {
        periods.push_back(std::clamp(std::atoi(arguments[i]), 1, longest_hyperperiod + 1));
        hyperperiod = std::lcm(hyperperiod, periods.back());
    }
    if (periods.empty() || hyperperiod > longest_hyperperiod) {
        fmt::print(stderr,
                   "usage: nowait_smallest_gap MOST_STREAMS PERIOD..., with a hyperperiod of at most {}\n",
                   longest_hyperperiod);
        return 2;
    }
    GapSearch search(periods, hyperperiod);
    for (int streams = 1; streams <= std::atoi(arguments[1]); ++streams) {
        if (const std::vector<Stream> found = search.deepen(); !found.empty()) {
            fmt::print("stream,src,dst,period\n");
            char name = 'a';
            for (const auto& [first, last, period] : found) {
                fmt::print("{},{},{},{}\n", name++, first, last != 0 ? last : found.back().first_switch + 1,
                           period);
            }
            return 0;
        }
        fmt::print(stderr, "none with {} streams; {} new states\n", streams, search.new_states());
        if (search.new_states() == 0) {
            fmt::print(stderr, "none with any number of streams\n");
            break;
        }
    }
    return 1;
}
