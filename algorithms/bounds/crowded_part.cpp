#include "algorithms/bounds/crowded_part.hpp"

#include <algorithm>

#include "core/model/buckets.hpp"

namespace nowait {

std::vector<StreamId> crowd_round(const Instance& instance, StreamId seed, std::size_t most,
                                  const Budget& budget) {
    struct User {
        StreamId stream;
        float share;
    };
    const auto share_of = [&](StreamId s, const Hop& hop) {
        return static_cast<float>(hop.length) / static_cast<float>(instance.period(s));
    };
    Buckets<User> users;
    users.assign(instance.link_count(), [&](const auto& emit) {
        for (StreamId s = 0; s < instance.size(); ++s) {
            budget.spend(instance.footprint(s).size() / 2 + 1);
            for (const Hop& hop : instance.footprint(s)) {
                emit(hop.link, User{s, share_of(s, hop)});
            }
        }
    });

    constexpr float taken = -std::numeric_limits<float>::infinity();
    std::vector<float> rivalry(instance.size());
    std::vector<StreamId> rivals;
    std::vector<StreamId> crowd{seed};
    while (crowd.size() < most) {
        const StreamId newest = crowd.back();
        rivalry[newest] = taken;
        for (const Hop& hop : instance.footprint(newest)) {
            budget.spend(std::ssize(users[hop.link]) / 4 + 1);
            for (const auto& [other, share] : users[hop.link]) {
                if (rivalry[other] == 0) {
                    rivals.push_back(other);
                }
                rivalry[other] += share * share_of(newest, hop);
            }
        }
        budget.spend(std::ssize(rivals) / 4);
        const auto next = std::ranges::max_element(rivals, {}, [&](StreamId s) { return rivalry[s]; });
        if (next == rivals.end() || rivalry[*next] == taken) {
            break;
        }
        crowd.push_back(*next);
    }
    return crowd;
}

}  // namespace nowait
