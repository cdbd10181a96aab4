#include "cli/tests/gate_readers.hpp"

#include <algorithm>
#include <filesystem>
#include <sstream>

#include "core/text/text_file.hpp"

namespace nowait {
namespace {

using Lists = std::map<std::string, GateList>;

std::istringstream words_of(std::string text, std::string_view separators) {
    std::ranges::replace_if(
        text, [&](char c) { return separators.find(c) != std::string_view::npos; }, ' ');
    return std::istringstream(text);
}

void read_taprio(const std::string& text, Lists& lists) {
    std::istringstream words(text);
    std::string link;
    for (std::string word; words >> word;) {
        if (word == "Link") {
            words >> link;
            lists[link].cycle = 0;
        } else if (word == "num_tc") {
            words >> lists[link].classes;
        } else if (word == "map") {
            for (int& own : lists[link].class_of) {
                words >> own;
            }
        } else if (word == "base-time") {
            words >> lists[link].start;
        } else if (std::string mask, interval; word == "sched-entry" && words >> word >> mask >> interval) {
            lists[link].entries.push_back(
                {static_cast<std::uint8_t>(std::stoi(mask, nullptr, 16)), std::stoll(interval, nullptr, 0)});
            lists[link].cycle += lists[link].entries.back().interval;
        }
    }
}

/// In both forms a leaf's name is followed by its value.
void read_yang(const std::string& text, Lists& lists) {
    std::istringstream words = words_of(text, "<>\":,{}&;");
    std::string link;
    Ticks number = 0;
    for (std::string word; words >> word;) {
        if (std::string to; word == "description" && words >> link >> to) {
            if (to == "gt") {
                words >> to;
            }
            link += ">" + to;
        } else if (word.size() == 9 && word.starts_with("priority")) {
            words >> lists[link].class_of.at(word.back() - '0');
        } else if (word == "number-of-traffic-classes") {
            words >> lists[link].classes;
        } else if ((word == "seconds" || word == "nanoseconds") && words >> number) {
            lists[link].start += number * (word == "seconds" ? 1'000'000'000 : 1);
        } else if (word == "time-interval-value" && words >> number) {
            lists[link].entries.push_back({0, number});
        } else if (word == "gate-states-value" && words >> number) {
            lists[link].entries.back().open_gates = static_cast<std::uint8_t>(number);
        } else if (Ticks denominator = 1; word == "admin-cycle-time" && words >> word >> number) {
            while (words >> word && word != "denominator") {
            }
            words >> denominator;
            lists[link].cycle = number * 1'000'000'000 / denominator;
        }
    }
}

void read_tsnkit(const std::string& text, Lists& lists) {
    std::istringstream words = words_of(text.substr(text.find('\n')), "\"(),");
    std::map<std::string, Ticks> reached;
    Ticks queue = 0;
    Range open;
    for (std::string link, to; words >> link >> to >> queue >> open.begin >> open.end;) {
        GateList& list = lists[link += ">" + to];
        words >> list.cycle;
        list.class_of = {0, 1, 2, 3, 4, 5, 6, 7};
        if (open.begin != reached[link]) {
            list.entries.push_back({0, open.begin - reached[link]});
        }
        list.entries.push_back({static_cast<std::uint8_t>(1U << queue), open.length()});
        reached[link] = open.end;
    }
    for (auto& [link, list] : lists) {
        if (reached[link] != list.cycle) {
            list.entries.push_back({0, list.cycle - reached[link]});
        }
    }
}

}  // namespace

Lists read_gate_lists(const std::string& folder, const std::string& format) {
    Lists lists;
    for (const auto& file : std::filesystem::directory_iterator(folder)) {
        if (format == "tsnkit"
                ? file.path().filename() == "nowait-GCL.csv"
                : file.path().extension() != ".csv" && file.path().extension() != ".forwarding") {
            const auto read = format == "taprio" ? read_taprio : read_yang;
            (format == "tsnkit" ? read_tsnkit : read)(read_bytes(file.path()), lists);
        }
    }
    return lists;
}

}  // namespace nowait
