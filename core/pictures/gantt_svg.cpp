#include "core/pictures/gantt_svg.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/model/error.hpp"
#include "core/pictures/chart_layout.hpp"
#include "core/text/markup.hpp"

namespace nowait {
namespace {

constexpr std::int64_t most_bars = 200'000;

constexpr double plot_width = 960;
constexpr double row_height = 20;
constexpr double top = 58;
/// The width of an average letter at the chart's font size.
constexpr double letter = 6.8;

std::string colour_of(StreamId s) {
    // Steps of the golden angle keep neighbours apart; three lightnesses help where hues come close.
    return fmt::format("hsl({},62%,{}%)", (210 + std::uint64_t{s} * 137) % 360, 62 + s % 3 * 7);
}

std::string shortened(std::string_view text, std::size_t most) {
    if (text.size() <= most) {
        return std::string(text);
    }
    for (--most; most > 0 && (static_cast<unsigned char>(text[most]) & 0xc0U) == 0x80;) {
        --most;
    }
    return std::string(text.substr(0, most)) + "\u2026";
}

class Painter {
public:
    Painter(const Instance& instance, Range range, Ticks cycle, const std::vector<LinkId>& rows)
        : instance_(instance), range_(range), cycle_(cycle) {
        for (const LinkId link : rows) {
            row_top_[link] = top + row_height * static_cast<double>(row_top_.size());
            left_ = std::max(left_, 20 + letter * static_cast<double>(label_of(link).size()));
        }
        bottom_ = top + row_height * static_cast<double>(std::max<std::size_t>(rows.size(), 1));
    }

    std::string paint(const std::vector<Bar>& bars, std::span<const Fault> faults) {
        rows();
        axis();
        std::ranges::for_each(bars, [&](const Bar& one) { bar(one); });
        std::ranges::for_each(faults, [&](const Fault& fault) { mark(fault); });
        double height = legend(bars);
        if (const std::string note = what_bars_include(instance_.problem()); !note.empty()) {
            text(left_, height + 4, "start", note);
            height += 18;
        }
        const std::string title = fmt::format(
            "{}, {} {} {}; showing {} to {}{}", count_of(instance_.problem().originals(), "stream"),
            cycle_ == instance_.hyperperiod() ? "hyperperiod" : "cycle", cycle_,
            instance_.problem().time_unit(), range_.begin, range_.end,
            faults.empty() ? "" : " \u2014 INVALID: " + count_of(faults.size(), "fault"));
        return fmt::format(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0:.0f}\" height=\"{1:.0f}\" viewBox=\"0 0 "
            "{0:.0f} {1:.0f}\" "
            "font-family=\"sans-serif\" font-size=\"11\" fill=\"#1c2430\">\n<rect width=\"100%\" "
            "height=\"100%\" fill=\"white\"/>\n"
            "<text x=\"{2:.1f}\" y=\"20\" font-size=\"14\" font-weight=\"bold\">{3}</text>\n{4}</svg>\n",
            left_ + plot_width + 40, height, left_, title, body_);
    }

private:
    [[nodiscard]] std::string label_of(LinkId link) const { return shortened(instance_.link_name(link), 40); }

    [[nodiscard]] double x_of(Ticks time) const {
        return left_ + plot_width *
                           static_cast<double>(std::clamp(time, range_.begin, range_.end) - range_.begin) /
                           static_cast<double>(range_.length());
    }

    void text(double x, double y, std::string_view anchor, std::string_view content) {
        body_ += fmt::format(
            "<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\" pointer-events=\"none\">{}</text>\n", x, y,
            anchor, escape_markup(content));
    }

    void rows() {
        for (const auto& [link, y] : row_top_) {
            body_ +=
                fmt::format("<rect x=\"{:.1f}\" y=\"{}\" width=\"{}\" height=\"{}\" fill=\"#f1f3f6\"/>\n",
                            left_, y + 1, plot_width, row_height - 2);
            text(left_ - 8, y + 14, "end", label_of(link));
        }
        if (row_top_.empty()) {
            text(left_ + 8, top + 14, "start", "No frame is on a link in this range.");
        }
    }

    void axis() {
        Ticks step = 1;
        for (int k = 0; range_.length() / step > (range_.end > 10'000'000 ? 10 : 16); ++k) {
            step = k % 3 == 1 ? step / 2 * 5 : step * 2;  // 1, 2, 5, 10, 20, ...
        }
        const bool in_us = instance_.problem().is_timed() && step >= 1000;
        for (Ticks time = round_up(range_.begin, step); time <= range_.end; time += step) {
            body_ +=
                fmt::format("<path d=\"M{:.1f} {}V{}\" stroke=\"#c9ced6\"/>\n", x_of(time), top - 4, bottom_);
            text(x_of(time), top - 8, "middle", std::to_string(in_us ? time / 1000 : time));
        }
        text(left_ + plot_width, top - 24, "end",
             fmt::format("time ({})", in_us ? "\u00b5s" : instance_.problem().time_unit()));
        text(left_ - 8, top - 24, "end", instance_.problem().link_noun());
    }

    void bar(const Bar& bar) {
        const double x = x_of(bar.time.begin);
        const double width = std::max(x_of(bar.time.end) - x, 0.6);
        const std::string_view name = instance_.name(bar.stream);
        body_ += fmt::format(
            "<rect x=\"{:.2f}\" y=\"{}\" width=\"{:.2f}\" height=\"{}\" fill=\"{}\"{}><title>{}, frame {}: "
            "{} to {}{}</title></rect>\n",
            x, row_top_[bar.link] + 1, width, row_height - 2,
            colour_of(instance_.problem().original(bar.stream)), width > 4 ? " stroke=\"white\"" : "",
            escape_markup(name), bar.frame, bar.time.begin, bar.time.end,
            requirements_of(instance_.problem(), bar.stream));
        if (width >= letter * static_cast<double>(name.size()) + 2) {
            text(x + width / 2, row_top_[bar.link] + 14, "middle", name);
        }
    }

    void mark(const Fault& fault) {
        if (fault.kind != "collision" || !row_top_.contains(*fault.link)) {
            return;
        }
        const Ticks time = range_.begin + floor_mod(*fault.time - range_.begin, cycle_);
        if (time < range_.end) {
            body_ += fmt::format(
                "<circle cx=\"{:.1f}\" cy=\"{}\" r=\"9\" fill=\"none\" stroke=\"#d11\" "
                "stroke-width=\"3\"><title>{}</title></circle>\n",
                (x_of(time) + x_of(time + 1)) / 2, row_top_[*fault.link] + row_height / 2,
                escape_markup(fault.message));
        }
    }

    /// Returns the height of the whole picture.
    double legend(const std::vector<Bar>& bars) {
        std::set<StreamId> streams;
        std::ranges::transform(bars, std::inserter(streams, streams.end()),
                               [&](const Bar& one) { return instance_.problem().original(one.stream); });
        double x = left_;
        double y = bottom_ + 24;
        if (streams.size() > 60) {
            text(x, y, "start",
                 fmt::format("{} streams are shown. Point at a bar for its name and times.", streams.size()));
            return y + 14;
        }
        for (const StreamId s : streams) {
            const std::string name = shortened(instance_.name(s), 32);
            const double width = 32 + letter * static_cast<double>(name.size());
            if (x + width > left_ + plot_width) {
                x = left_;
                y += 18;
            }
            body_ += fmt::format("<rect x=\"{:.1f}\" y=\"{}\" width=\"12\" height=\"12\" fill=\"{}\"/>\n", x,
                                 y - 10, colour_of(s));
            text(x + 16, y, "start", name);
            x += width;
        }
        return y + 14;
    }

    const Instance& instance_;
    Range range_;
    Ticks cycle_;
    std::map<LinkId, double> row_top_;
    double left_ = 48;
    double bottom_ = 0;
    std::string body_;
};

}  // namespace

GanttChart draw_gantt(const Instance& instance, const Schedule& schedule, std::span<const Fault> faults,
                      const GanttOptions& options) {
    const Ticks cycle = drawn_cycle(instance, schedule);
    const Range range = range_to_draw(instance, schedule, faults, options);
    if (!has_at_most(most_bars, instance, schedule, range)) {
        throw InputError(
            fmt::format("the range from {} to {} holds more than the limit of {} bars; choose a shorter one "
                        "with --from and --to",
                        range.begin, range.end, most_bars));
    }
    std::vector<Bar> bars;
    std::set<LinkId> used;
    for_each_bar(instance, schedule, range, [&](const Bar& bar) {
        bars.push_back(bar);
        used.insert(bar.link);
        return true;
    });
    return {Painter(instance, range, cycle, row_order(instance.problem(), {used.begin(), used.end()}))
                .paint(bars, faults),
            range, cycle};
}

}  // namespace nowait
