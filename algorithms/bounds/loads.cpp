#include "algorithms/bounds/loads.hpp"

#include <algorithm>
#include <map>

#include "core/model/buckets.hpp"

namespace nowait {

std::vector<Ticks> link_demands(const Instance& instance) {
    std::vector<Wide> change(instance.link_count() + 1);
    for (const StreamId s : instance.first_of_profiles()) {
        const Ticks frames = saturate(Wide{instance.hyperperiod() / instance.period(s)} *
                                      instance.streams_of_profile(instance.profile_number(s)));
        instance.footprint(s).for_each_run([&](const Hop& hop, std::uint32_t links) {
            const Ticks demand = saturate(Wide{frames} * hop.length);
            change[hop.link] += demand;
            change[hop.link + links] -= demand;
        });
    }
    std::vector<Ticks> demands(instance.link_count());
    Wide running = 0;
    for (LinkId link = 0; link < demands.size(); ++link) {
        running += change[link];
        demands[link] = saturate(running);
    }
    return demands;
}

std::vector<LinkLoad> fullest_links(const Instance& instance, std::size_t count) {
    const std::vector<Ticks> demands = link_demands(instance);
    std::vector<LinkLoad> loads;
    for (LinkId link = 0; link < demands.size(); ++link) {
        if (demands[link] > 0) {
            loads.push_back({link, demands[link]});
        }
    }
    count = std::min(count, loads.size());
    std::ranges::partial_sort(loads, loads.begin() + static_cast<std::ptrdiff_t>(count),
                              [](const LinkLoad& a, const LinkLoad& b) {
                                  return a.demand != b.demand ? a.demand > b.demand : a.link < b.link;
                              });
    loads.resize(count);
    return loads;
}

Ticks peak_demand(const Instance& instance) {
    const std::vector<LinkLoad> fullest = fullest_links(instance, 1);
    return fullest.empty() ? 0 : fullest.front().demand;
}

double peak_load(const Instance& instance) {
    return static_cast<double>(peak_demand(instance)) / static_cast<double>(instance.hyperperiod());
}

std::optional<Overload> find_overload(const Instance& instance) {
    const std::vector<LinkLoad> fullest = fullest_links(instance, 1);
    if (fullest.empty() || fullest.front().demand <= instance.hyperperiod()) {
        return std::nullopt;
    }
    return overload_of(instance, fullest.front());
}

std::vector<Overload> overloads_of(const Instance& instance, std::span<const LinkLoad> loads,
                                   const Budget& budget) {
    // Negated, so that the heaviest come first.
    using User = std::pair<Ticks, StreamId>;
    std::vector<User> in_order;
    for (StreamId s = 0; s < instance.size() && !loads.empty(); ++s) {
        const Ticks frames = instance.hyperperiod() / instance.period(s);
        in_order.emplace_back(-saturate(Wide{frames} * instance.footprint(s).longest_hop()), s);
    }
    std::ranges::sort(in_order, budgeted(budget, std::less<>()));

    std::vector<std::vector<User>> users(loads.size());
    std::vector<std::vector<User>*> users_of_link(instance.link_count());
    for (std::size_t i = 0; i < loads.size(); ++i) {
        users_of_link[loads[i].link] = &users[i];
    }
    for (const auto& [weight, s] : in_order) {
        const Ticks frames = instance.hyperperiod() / instance.period(s);
        budget.spend(instance.footprint(s).size());
        for (const Hop& hop : instance.footprint(s)) {
            if (users_of_link[hop.link] != nullptr) {
                users_of_link[hop.link]->emplace_back(-saturate(Wide{frames} * hop.length), s);
            }
        }
    }
    std::vector<Overload> overloads;
    for (std::size_t i = 0; i < loads.size(); ++i) {
        // A stream's longest hop need not be the one on this link.
        if (!std::ranges::is_sorted(users[i])) {
            std::ranges::sort(users[i], budgeted(budget, std::less<>()));
        }
        Overload& overload = overloads.emplace_back(Overload{loads[i].link, loads[i].demand});
        overload.streams.resize(users[i].size());
        std::ranges::transform(users[i], overload.streams.begin(), &User::second);
    }
    return overloads;
}

Overload overload_of(const Instance& instance, LinkLoad load) {
    // There are few distinct weights, so streams are counted into them and not compared.
    std::vector<std::pair<Wide, StreamId>> users;
    std::map<Wide, std::size_t, std::greater<>> rank_of;
    for (StreamId s = 0; s < instance.size(); ++s) {
        if (const Ticks length = instance.footprint(s).hop_on(load.link).length; length > 0) {
            users.emplace_back(Wide{instance.hyperperiod() / instance.period(s)} * length, s);
            rank_of.try_emplace(users.back().first);
        }
    }
    std::size_t ranks = 0;
    for (auto& entry : rank_of) {
        entry.second = ranks++;
    }
    Buckets<StreamId> by_weight;
    by_weight.assign(ranks, [&](const auto& emit) {
        for (const auto& [weight, s] : users) {
            emit(rank_of[weight], s);
        }
    });
    return {load.link, load.demand, by_weight.values()};
}

}  // namespace nowait
