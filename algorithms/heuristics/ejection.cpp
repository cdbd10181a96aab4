#include "algorithms/heuristics/ejection.hpp"

#include <algorithm>
#include <cmath>

#include "algorithms/heuristics/cost_profile.hpp"
#include "algorithms/heuristics/occupancy.hpp"
#include "algorithms/heuristics/packing_order.hpp"
#include "core/model/random.hpp"

namespace nowait {
namespace {

/// The most entries that the occupancy may hold.
constexpr std::int64_t most_hops = std::int64_t{1} << 24;

/// The mean of the pieces' bulks, and so the unit of costs and temperatures.
constexpr double mean_bulk = 256;

/// A move looks at no more than this many frame lengths of time, which bounds its cost.
constexpr Ticks frames_in_view = 256;

/// A whole strictly periodic stream, or one frame of a stream that may jitter.
struct Piece {
    StreamId stream = 0;
    bool is_placed = false;
    Ticks cycle = 1;
    /// Its frame number times the period.
    Ticks nominal = 0;
    Ticks time = 0;
    /// What ejecting it costs: `bulk` at first, and more each time that it finds no free place.
    std::int64_t weight = 1;
    std::int64_t bulk = 1;
    std::int64_t tabu_until = 0;
};

struct StreamState {
    std::uint32_t first_piece = 0;
    std::uint32_t pieces = 0;
    std::uint32_t waiting = 0;
    /// Where the offsets of its pieces must lie. For frames it is no wider than the jitter bound allows.
    Range offsets;
    std::int64_t ejections = 0;
};

struct Spot {
    Ticks time = 0;
    std::int64_t cost = 0;
};

class Search {
public:
    Search(const Instance& instance, const Schedule& start, const SearchPlan& plan,
           const SolveOptions& options)
        : instance_(instance),
          plan_(plan),
          limit_(options.limit),
          random_(options.seed),
          streams_(instance.size()),
          occupancy_(instance.link_count()),
          profile_(0) {
        std::int64_t room = most_hops - instance.total_hops();
        for (StreamId s = 0; s < instance.size(); ++s) {
            const Ticks frames = instance.hyperperiod() / instance.period(s);
            const Ticks extra = saturate(Wide{frames - 1} * instance.footprint(s).size());
            const bool by_frame = start.times(s).size() > 1 ||
                                  (plan.use_jitter && instance.jitter(s) > 0 && extra > 0 && extra <= room);
            room -= by_frame ? extra : 0;
            if (can_be_placed(instance, s) && (by_frame || instance.period(s) % instance.rules().tick == 0)) {
                add_stream(s, by_frame ? frames : 1, start.times(s));
            }
        }
        occupancy_.sort();
        profile_ = CostProfile(pieces_.size());
        weigh_pieces();
    }

    Schedule run() {
        Schedule best = snapshot();
        std::size_t fewest = incomplete_streams_;
        std::int64_t improved_at = 0;
        const auto patience = static_cast<std::int64_t>(5000 * pieces_.size());
        while (!waiting_.empty() && work_ < plan_.work && moves_ - improved_at < patience &&
               !limit_.passed()) {
            ++moves_;
            move();
            if (incomplete_streams_ < fewest) {
                fewest = incomplete_streams_;
                improved_at = moves_;
                best = snapshot();
            }
        }
        if (!waiting_.empty()) {
            return best;
        }
        for (StreamId s = 0; s < instance_.size() && !limit_.passed(); ++s) {
            straighten(s);
        }
        return snapshot();
    }

private:
    [[nodiscard]] std::span<Piece> pieces_of(StreamId s) {
        return std::span(pieces_).subspan(streams_[s].first_piece, streams_[s].pieces);
    }

    void add_stream(StreamId s, Ticks count, std::span<const Ticks> times) {
        const Ticks period = instance_.period(s);
        streams_[s] = {static_cast<std::uint32_t>(pieces_.size()), static_cast<std::uint32_t>(count), 0,
                       instance_.offsets(s)};
        Ticks lowest = unbounded;
        for (Ticks j = 0; j < count; ++j) {
            const auto id = static_cast<std::uint32_t>(pieces_.size());
            Piece& piece = pieces_.emplace_back(Piece{s, !times.empty(), count * period, j * period});
            if (times.empty()) {
                queue(id);
                continue;
            }
            const Ticks row = j % static_cast<Ticks>(times.size());
            piece.time = times[row] + (j - row) * period;
            lowest = std::min(lowest, piece.time - piece.nominal);
            occupancy_.append(id, instance_.footprint(s), piece.cycle, piece.time);
        }
        if (is_narrow(s)) {
            const Ticks slack = instance_.jitter(s) - jitter_of(times, period);
            anchor(s, times.empty() ? 0 : lowest - slack / 2);
        }
    }

    /// Bulk grows with the link time that a piece takes, since such a piece is harder to place again.
    void weigh_pieces() {
        std::vector<double> sizes;
        for (const Piece& piece : pieces_) {
            const Footprint footprint = instance_.footprint(piece.stream);
            const double share =
                static_cast<double>(longest_hop(footprint)) / static_cast<double>(piece.cycle);
            sizes.push_back(share * footprint.size());
        }
        const double mean =
            std::accumulate(sizes.begin(), sizes.end(), 1e-300) / static_cast<double>(sizes.size());
        for (std::size_t id = 0; id < pieces_.size(); ++id) {
            pieces_[id].weight = pieces_[id].bulk =
                4 + static_cast<std::int64_t>(mean_bulk * sizes[id] / mean);
        }
    }

    /// Does the jitter bound keep the stream's frames from using all their offsets at once?
    [[nodiscard]] bool is_narrow(StreamId s) const {
        return streams_[s].pieces > 1 && instance_.jitter(s) + 1 < instance_.offsets(s).length();
    }

    /// Lets a narrow stream's offsets begin at `begin`, or as near to it as its window allows.
    void anchor(StreamId s, Ticks begin) {
        const Ticks width = instance_.jitter(s) + 1;
        const std::optional<Range> window = instance_.window(s);
        begin = window ? std::clamp(begin, window->begin, window->end - width) : std::max<Ticks>(begin, 0);
        streams_[s].offsets = {begin, begin + width};
    }

    void queue(std::uint32_t id) {
        incomplete_streams_ += streams_[pieces_[id].stream].waiting++ == 0 ? 1 : 0;
        waiting_.push_back(id);
    }

    void lift(std::uint32_t id) {
        Piece& piece = pieces_[id];
        occupancy_.erase(id, instance_.footprint(piece.stream), piece.cycle, piece.time);
        piece.is_placed = false;
    }

    void put(std::uint32_t id, Ticks time) {
        Piece& piece = pieces_[id];
        occupancy_.insert(id, instance_.footprint(piece.stream), piece.cycle, piece.time = time);
        piece.is_placed = true;
    }

    /// The cheapest time in `range`, or in a random part of it if it is long. Annealing adds noise to the
    /// costs, which picks each stretch with its Boltzmann probability.
    std::optional<Spot> cheapest(StreamId s, Ticks cycle, Range range, double temperature) {
        const Footprint footprint = instance_.footprint(s);
        const Ticks tick = instance_.rules().tick;
        const Ticks reach = std::max(frames_in_view * longest_hop(footprint), tick);
        if (range.length() > reach) {
            const Ticks begin = std::clamp(random_.between(range.begin - reach / 2, range.end - reach / 2),
                                           range.begin, range.end - reach);
            range = {begin, begin + reach};
        }
        profile_.start(range);
        work_ += std::int64_t{16} * footprint.size();
        occupancy_.for_each_blocker(footprint, cycle, range, [&](std::uint32_t id, Range times) {
            ++work_;
            profile_.block(id, times);
        });
        const auto cost_of = [&](std::uint32_t id) {
            return pieces_[id].weight * (pieces_[id].tabu_until > moves_ ? 64 : 1);
        };
        std::optional<Spot> best;
        double best_score = 0;
        int ties = 0;
        for (const auto& [times, cost] : profile_.stretches(cost_of)) {
            auto score = static_cast<double>(cost);
            const Ticks first = round_up(times.begin, tick);
            if (first >= times.end || (best && score > best_score + 8 * temperature)) {
                continue;
            }
            if (cost == 0) {
                score = -mean_bulk * mean_bulk;
            } else if (temperature > 0) {
                score += temperature * std::log(-std::log(random_.fraction()) + 1e-300);
            }
            ties = !best || score < best_score ? 1 : ties + (score == best_score ? 1 : 0);
            if (!best || score < best_score || (score == best_score && random_.below(ties) == 0)) {
                // Only the two ends of a stretch touch another frame, and so leave no sliver.
                const bool at_end = times.begin == range.begin
                                        ? times.end != range.end
                                        : times.end != range.end && random_.below(2) == 0;
                best = Spot{at_end ? floor_div(times.end - 1, tick) * tick : first, cost};
                best_score = score;
            }
        }
        return best;
    }

    /// Falls to a tenth in each round, and then starts again.
    [[nodiscard]] double temperature() const {
        if (plan_.strategy != Strategy::anneal) {
            return 0;
        }
        const auto round = static_cast<std::int64_t>(20 * pieces_.size());
        return 0.1 * mean_bulk *
               std::pow(0.1, static_cast<double>(moves_ % round) / static_cast<double>(round));
    }

    void move() {
        const std::size_t turn = random_.below(waiting_.size());
        const std::uint32_t id = waiting_[turn];
        Piece& piece = pieces_[id];
        StreamState& stream = streams_[piece.stream];
        if (is_narrow(piece.stream) && (stream.ejections == 0 ? stream.waiting == stream.pieces
                                                              : stream.ejections > 8 * stream.pieces + 16)) {
            relocate(piece.stream);
        }
        const double heat = temperature();
        const auto spot =
            cheapest(piece.stream, piece.cycle,
                     {piece.nominal + stream.offsets.begin, piece.nominal + stream.offsets.end}, heat);
        ++stream.ejections;
        if (!spot) {
            return;
        }
        // The Metropolis rule, with the weight of all waiting pieces as the energy.
        if (heat > 0 &&
            static_cast<double>(spot->cost - piece.weight) > -heat * std::log(random_.fraction())) {
            piece.weight += piece.bulk;
            return;
        }
        waiting_[turn] = waiting_.back();
        waiting_.pop_back();
        incomplete_streams_ -= --stream.waiting == 0 ? 1 : 0;
        for (const std::uint32_t blocker : profile_.blockers_at(spot->time)) {
            lift(blocker);
            queue(blocker);
        }
        put(id, spot->time);
        piece.weight += spot->cost > 0 ? piece.bulk / 2 : 0;
        if (plan_.strategy == Strategy::tabu) {
            piece.tabu_until = moves_ + random_.between(1, 4);
        }
    }

    /// Takes out a narrow stream that does not settle, and centres it where it is cheapest as a whole.
    void relocate(StreamId s) {
        StreamState& stream = streams_[s];
        for (std::uint32_t id = stream.first_piece; id < stream.first_piece + stream.pieces; ++id) {
            if (pieces_[id].is_placed) {
                lift(id);
                queue(id);
            }
        }
        const auto spot = cheapest(s, instance_.period(s), instance_.offsets(s), 0);
        anchor(s, (spot ? spot->time : 0) - random_.between(0, instance_.jitter(s)));
        stream.ejections = 0;
    }

    /// Makes a stream strictly periodic again if there is room for that. Only for a complete schedule.
    void straighten(StreamId s) {
        const std::uint32_t first = streams_[s].first_piece;
        const std::span<Piece> own = pieces_of(s);
        if (is_straight(own) || instance_.period(s) % instance_.rules().tick != 0) {
            return;
        }
        for (std::uint32_t j = 0; j < own.size(); ++j) {
            lift(first + j);
        }
        const auto spot = cheapest(s, instance_.period(s), instance_.offsets(s), 0);
        for (std::uint32_t j = 0; j < own.size(); ++j) {
            put(first + j, spot && spot->cost == 0 ? spot->time + own[j].nominal : own[j].time);
        }
    }

    static bool is_straight(std::span<const Piece> own) {
        return std::ranges::all_of(
            own, [&](const Piece& piece) { return piece.time - piece.nominal == own.front().time; });
    }

    Schedule snapshot() {
        std::vector<std::uint32_t> rows(instance_.size());
        for (StreamId s = 0; s < instance_.size(); ++s) {
            if (streams_[s].waiting == 0 && streams_[s].pieces > 0) {
                rows[s] = is_straight(pieces_of(s)) ? 1 : streams_[s].pieces;
            }
        }
        Schedule schedule(rows);
        for (StreamId s = 0; s < instance_.size(); ++s) {
            std::ranges::transform(pieces_of(s).first(rows[s]), schedule.times(s).begin(), &Piece::time);
        }
        work_ += static_cast<std::int64_t>(pieces_.size());
        return schedule;
    }

    const Instance& instance_;
    SearchPlan plan_;
    TimeLimit limit_;
    Random random_;
    std::vector<Piece> pieces_;
    std::vector<StreamState> streams_;
    Occupancy occupancy_;
    CostProfile profile_;
    std::vector<std::uint32_t> waiting_;
    std::size_t incomplete_streams_ = 0;
    std::int64_t moves_ = 0;
    std::int64_t work_ = 0;
};

}  // namespace

Schedule search_by_ejection(const Instance& instance, Schedule start, const SearchPlan& plan,
                            const SolveOptions& options) {
    if (start.unplaced().empty() || instance.total_hops() > most_hops || options.limit.passed()) {
        return start;
    }
    return Search(instance, start, plan, options).run();
}

}  // namespace nowait
