#include "experiments/report/gnuplot.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "core/model/budget.hpp"
#include "core/model/error.hpp"
#include "core/model/names.hpp"
#include "experiments/runner/external.hpp"
#include "experiments/runner/scratch_folder.hpp"
#include "experiments/runner/solver_output.hpp"
#include "smt/child_process.hpp"

namespace nowait {
namespace {

struct Terminal {
    std::string_view extension;
    /// With places for the width and the height.
    std::string_view settings;
    double units_per_inch;
    double marker_size;
    double line_width;
};

constexpr std::array terminals{
    Terminal{"svg", "svg noenhanced size {:.0f},{:.0f} font 'sans-serif,12' background 'white'", 110, 0.8,
             1.6},
    Terminal{"pdf", "pdfcairo noenhanced size {:.2f}in,{:.2f}in font 'sans-serif,11'", 1, 0.7, 1.6}};

/// Between single quotes, gnuplot runs no command and expands nothing.
std::string gnuplot_string(std::string_view text) {
    std::string quoted = "'";
    for (const char c : printable(text)) {
        quoted += c == '\'' ? "''" : std::string(1, c);
    }
    return quoted + "'";
}

/// gnuplot's number for the marker. Those with an area come in pairs, the hollow one first.
int point_type(const Look& look) {
    constexpr std::array types{6, 4, 8, 12, 10, 2, 1, 3};
    const int type = types.at(static_cast<std::size_t>(look.marker));
    return type > 3 && !look.is_hollow ? type + 1 : type;
}

std::string axis_commands(char name, const Plot::Axis& axis) {
    // Without a little room, rounding can drop the tic at an end.
    const auto end = [](const std::optional<double>& value, double room) {
        return value ? fmt::format("{:e}", *value + room * std::abs(*value)) : "*";
    };
    std::string commands =
        fmt::format("set {0}label {1}\nset {0}range [{2}:{3}]\n", name, gnuplot_string(axis.label),
                    end(axis.low, -1e-5), end(axis.high, 1e-5));
    std::vector<std::string> tics;
    for (const std::string& category : axis.categories) {
        // A tic's label is a format.
        std::string label;
        std::ranges::for_each(category, [&](char c) { label.append(c == '%' ? 2 : 1, c); });
        tics.push_back(fmt::format("{} {}", gnuplot_string(label), tics.size()));
    }
    if (axis.is_logarithmic) {
        commands += fmt::format("set logscale {}\n", name);
        const auto first = static_cast<int>(std::lround(std::log10(axis.low.value_or(1))));
        const auto last = static_cast<int>(std::lround(std::log10(axis.high.value_or(1))));
        for (int power = first; power <= last; ++power) {
            const std::string plain = fmt::format("{:.{}f}", std::pow(10, power), std::max(0, -power));
            tics.push_back(
                fmt::format("'{}' 1e{}", std::abs(power) > 3 ? fmt::format("1e{}", power) : plain, power));
        }
    }
    return tics.empty() ? commands : commands + fmt::format("set {}tics ({})\n", name, fmt::join(tics, ", "));
}

std::string plot_commands(const Plot& plot, const Terminal& terminal, const std::string& file) {
    std::size_t longest_label = 0;
    std::string data;
    std::vector<std::string> curves;
    if (plot.has_diagonal) {
        curves.emplace_back("x with lines linecolor rgb '#a0a6b0' notitle");
    }
    for (const Plot::Series& series : plot.series) {
        const auto& [label, look, lines] = series;
        longest_label = std::max(longest_label, printable(label).size());
        std::size_t longest_line = 0;
        for (const Plot::Line& line : lines) {
            longest_line = std::max(longest_line, line.size());
            std::ranges::for_each(
                line, [&](const Plot::Point& point) { data += fmt::format("{} {}\n", point.x, point.y); });
            data += "\n";
        }
        data += "e\n";
        const std::string joined =
            fmt::format("linespoints linewidth {} dashtype {} pointinterval {}", terminal.line_width,
                        look.is_dashed ? 2 : 1, series.marker_interval());
        curves.push_back(fmt::format("'-' with {} linecolor rgb '{}' pointtype {} pointsize {} title {}",
                                     longest_line > 1 ? joined : "points", look.colour, point_type(look),
                                     terminal.marker_size, gnuplot_string(label)));
    }
    // The legend stands to the right, and the picture grows with it.
    const double inches_across = (plot.has_diagonal ? 3.9 : 4.9) +
                                 0.075 * static_cast<double>(std::min<std::size_t>(longest_label, 200));
    const double inches_up = std::max(3.0, 0.6 + 0.2 * static_cast<double>(plot.series.size()));
    return fmt::format(
        "reset\nset terminal {}\nset output {}\n"
        "set border 3\nset tics nomirror out scale 0.5\nset grid {}ytics linetype 1 linecolor rgb '#e1e5ea'\n"
        "set key outside right top Left reverse samplen 2 spacing 1.2\n{}{}plot {}\n{}unset output\n",
        fmt::format(fmt::runtime(terminal.settings), inches_across * terminal.units_per_inch,
                    inches_up * terminal.units_per_inch),
        gnuplot_string(file), plot.x.categories.empty() ? "xtics " : "", axis_commands('x', plot.x),
        axis_commands('y', plot.y), fmt::join(curves, ", "), data);
}

/// In SVG, gnuplot takes "&#x" for the start of a character's number, and leaves ">" as it is.
std::string fit_for_svg(std::string commands) {
    using Change = std::pair<std::string_view, std::string_view>;
    for (const auto& [from, to] : {Change{"&#x", "&#x26;#x"}, Change{"]]>", "]]&#x3e;"}}) {
        for (std::size_t at = 0; (at = commands.find(from, at)) != std::string::npos; at += to.size()) {
            commands.replace(at, from.size(), to);
        }
    }
    return commands;
}

/// Runs the script in `folder`, with default settings in place of the user's own.
void run_gnuplot(const ScratchFolder& folder, const std::string& script) {
    const External gnuplot = parse_external("gnuplot=gnuplot --default-settings {instance}");
    if (!find_program("gnuplot")) {
        throw InputError("--figures needs the program gnuplot, which Debian has in the package gnuplot-nox");
    }
    write_file(folder.path("script"), script);
    ChildProcess child([&]() -> std::string {
        const Descriptor log(open(folder.path("log").c_str(), O_CREAT | O_WRONLY | O_CLOEXEC, 0600));
        dup2(log.get(), STDOUT_FILENO);
        dup2(log.get(), STDERR_FILENO);
        become_external(gnuplot, {{folder.path("script")}});
    });
    ChildProcess::wait_for_any(std::array{&child}, Budget::no_limit);
    if (child.status() != 0) {
        throw InputError("gnuplot failed: " + printable(last_line(read_bytes(folder.path("log")))));
    }
}

}  // namespace

std::vector<Document> drawn_by_gnuplot(std::span<const Plot> plots) {
    if (plots.empty()) {
        return {};
    }
    const ScratchFolder folder;
    std::vector<Document> documents;
    std::string script = "set encoding utf8\n";
    for (const Plot& plot : plots) {
        for (const Terminal& terminal : terminals) {
            documents.push_back({fmt::format("{}.{}", plot.id, terminal.extension)});
            const std::string commands = plot_commands(plot, terminal, folder.path(documents.back().name));
            script += terminal.extension == "svg" ? fit_for_svg(commands) : commands;
        }
    }
    run_gnuplot(folder, script);
    for (Document& document : documents) {
        document.text = read_bytes(folder.path(document.name));
    }
    return documents;
}

}  // namespace nowait
