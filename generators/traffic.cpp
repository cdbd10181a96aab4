#include "generators/traffic.hpp"

#include <tuple>

#include "generators/port_loads.hpp"
#include "generators/request.hpp"

namespace nowait {
namespace {

class Drawing {
public:
    Drawing(const Request& request, const TrafficMix& traffic)
        : request_(request),
          traffic_(traffic),
          random_(request.seed),
          periods_(request.periods.empty() ? traffic.period_mix : request.periods),
          hyperperiod_(hyperperiod_of(periods_)),
          streams_(request.streams),
          loads_(request.load ? 2 * std::size_t{request.switches} : 1) {}

    std::vector<SlotStream> run() && {
        for (SlotStream& stream : streams_) {
            stream = redrawn(stream, true);
        }
        if (request_.periods.empty()) {
            scale_periods();
        }
        if (request_.load) {
            target_ = slots_for_load(*request_.load, hyperperiod_);
            for (const SlotStream& stream : streams_) {
                loads_.add(ports(stream), weight(stream));
            }
            lower_peak();
            raise_peak();
            check_load_is_met(*request_.load, loads_.peak(), hyperperiod_);
        }
        return std::move(streams_);
    }

private:
    /// Rightward ports are numbered from 1 and leftward ones after them.
    [[nodiscard]] Range ports(const SlotStream& stream) const {
        const Ticks n = request_.switches;
        return stream.src < stream.dst ? Range{stream.src, stream.dst}
                                       : Range{n + stream.dst, n + stream.src};
    }

    [[nodiscard]] Ticks weight(const SlotStream& stream) const { return hyperperiod_ / stream.period; }

    SlotStream redrawn(SlotStream stream, bool period_too) {
        std::tie(stream.src, stream.dst) = traffic_.draw_ends(random_);
        stream.period = period_too ? random_.pick(periods_) : stream.period;
        return stream;
    }

    void scale_periods() {
        std::vector<Ticks> change(2 * std::size_t{request_.switches} + 1);
        for (const SlotStream& stream : streams_) {
            change[ports(stream).begin] += weight(stream);
            change[ports(stream).end] -= weight(stream);
        }
        Ticks peak = 0;
        Ticks running = 0;
        for (const Ticks step : change) {
            peak = std::max(peak, running += step);
        }
        // A load other than 100% needs a hyperperiod of 100 slots or more to be met within a point.
        const std::int64_t load = request_.load.value_or(full_load);
        Ticks scale = request_.load ? 1 : traffic_.usual_scale;
        while (peak > slots_for_load(load, hyperperiod_ * scale) ||
               (load * hyperperiod_ * scale % full_load != 0 && hyperperiod_ * scale < 100)) {
            scale *= 2;
        }
        for (Ticks& period : periods_) {
            period *= scale;
        }
        for (SlotStream& stream : streams_) {
            stream.period *= scale;
        }
        hyperperiod_ = hyperperiod_of(periods_);
    }

    [[nodiscard]] bool fits(const SlotStream& stream) const {
        return loads_.peak(ports(stream)) + weight(stream) <= target_;
    }

    /// A stream that puts no more on any port than `stream` does.
    SlotStream lightened(SlotStream stream) {
        const std::uint32_t middle = (stream.src + stream.dst) / 2;
        if (traffic_.may_shorten && ports(stream).length() > 1) {
            (random_.below(2) == 0 ? stream.src : stream.dst) = middle;
        } else {
            stream.period = std::max(stream.period, random_.pick(periods_));
        }
        return stream;
    }

    /// Streams on overfull ports move to where there is room, or else get lighter.
    void lower_peak() {
        for (int sweep = 0; sweep < 64 && loads_.peak() > target_; ++sweep) {
            for (SlotStream& stream : streams_) {
                if (loads_.peak(ports(stream)) <= target_) {
                    continue;
                }
                loads_.add(ports(stream), -weight(stream));
                SlotStream moved = redrawn(stream, false);
                for (int cuts = sweep;
                     cuts > 0 && traffic_.may_shorten && ports(moved).length() > 1 && !fits(moved); --cuts) {
                    moved = lightened(moved);
                }
                stream = traffic_.may_shorten && fits(moved) ? moved : lightened(stream);
                loads_.add(ports(stream), weight(stream));
            }
        }
    }

    /// Streams move onto the fullest port. Periods change only once new ends alone have had their chance,
    /// and at last a step back is allowed now and then, to get out of sums that cannot be completed.
    void raise_peak() {
        const Ticks hot = loads_.fullest_port();
        const auto on_hot = [&](const SlotStream& s) {
            return ports(s).begin <= hot && hot < ports(s).end ? weight(s) : 0;
        };
        const std::size_t round = streams_.size() + 1000;
        for (std::size_t attempt = 0; attempt < 48 * round && loads_.peak() < target_ && !streams_.empty();
             ++attempt) {
            SlotStream& stream = streams_[attempt % streams_.size()];
            const SlotStream moved = redrawn(stream, attempt >= 2 * round);
            const bool steps_back =
                attempt >= 16 * round && attempt < 40 * round && attempt % (round / 16) == 0;
            if (on_hot(moved) > on_hot(stream) || steps_back) {
                loads_.add(ports(stream), -weight(stream));
                stream = fits(moved) ? moved : stream;
                loads_.add(ports(stream), weight(stream));
            }
        }
    }

    const Request& request_;
    const TrafficMix& traffic_;
    Random random_;
    std::vector<Ticks> periods_;
    Ticks hyperperiod_;
    std::vector<SlotStream> streams_;
    PortLoads loads_;
    Ticks target_ = 0;
};

}  // namespace

std::vector<SlotStream> draw_streams(const Request& request, const TrafficMix& traffic) {
    return Drawing(request, traffic).run();
}

}  // namespace nowait
