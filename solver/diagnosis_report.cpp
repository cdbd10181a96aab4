#include "solver/diagnosis_report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/formats/certificate_json.hpp"
#include "core/formats/explanation.hpp"

namespace nowait {
namespace {

/// The lines of one kind of cause.
class CauseList {
public:
    /// `line` is called only for the causes that are shown.
    template <typename Line>
    void add(const Line& line) {
        if (++count_ <= most_shown) {
            lines_.append("\n  ").append(line());
        }
    }

    [[nodiscard]] std::size_t size() const { return count_; }

    [[nodiscard]] std::string under(const std::string& heading) const {
        if (count_ == 0) {
            return "";
        }
        return fmt::format("\n{}:{}{}", heading, lines_,
                           count_ > most_shown
                               ? fmt::format("\n  and {} more, which --json lists", count_ - most_shown)
                               : "");
    }

private:
    static constexpr std::size_t most_shown = 100;

    std::string lines_;
    std::size_t count_ = 0;
};

std::string causes_text(const Instance& usual, std::span<const Infeasible> causes) {
    const Problem& problem = usual.problem();
    CauseList late;
    CauseList overloaded;
    CauseList others;
    for (const Infeasible& cause : causes) {
        const std::string_view premise = cause.scope.kept ? ", with the kept streams" : "";
        if (const auto* slow = std::get_if<TooSlow>(&cause.certificate)) {
            late.add([&] {
                return fmt::format("{} by {} ns: it takes at least {} and is allowed {}{}",
                                   quote(problem.name(slow->stream)), slow->latency - slow->allowed,
                                   slow->latency, slow->allowed, premise);
            });
        } else if (const auto* full = std::get_if<Overload>(&cause.certificate)) {
            overloaded.add([&] {
                return fmt::format("{} at {}, from {}{}{}", printable(problem.link_name(full->link)),
                                   percent(full->demand, problem.hyperperiod()),
                                   count_of(full->streams.size(), "stream"),
                                   problem.may_reroute() ? " that cannot avoid it" : "", premise);
            });
        } else {
            others.add([&] {
                const std::string reason = reason_text(usual, cause.certificate);
                return reason.substr(0, reason.find('\n'));
            });
        }
    }
    const auto verb = [](const CauseList& list) { return list.size() == 1 ? "is" : "are"; };
    return late.under(fmt::format("{} {} late", count_of(late.size(), "stream"), verb(late))) +
           overloaded.under(fmt::format("{} {} overloaded", count_of(overloaded.size(), problem.link_noun()),
                                        verb(overloaded))) +
           others.under(count_of(others.size(), others.size() < causes.size() ? "other cause" : "cause"));
}

std::string subject_text(const Problem& problem, const Subject& subject) {
    if (subject.stream) {
        return quote(problem.name(*subject.stream));
    }
    return subject.link ? printable(problem.link_name(*subject.link)) : "the set of links";
}

std::string tipping_text(const Problem& problem, const Tipping& tipping, std::span<const Infeasible> causes) {
    constexpr std::size_t most_named = 10;
    const bool is_jitter = tipping.rules.front() == "jitter";
    const bool is_plural = is_jitter || tipping.rules.size() > 1;
    const std::string lead = fmt::format(
        "\n{} {} the balance",
        is_jitter ? "the jitter bounds" : fmt::format("--{}", fmt::join(tipping.rules, " and --")),
        is_plural ? "tip" : "tips");
    const std::string_view without = is_plural ? "without them" : "without it";
    if (tipping.has_schedule_without) {
        return fmt::format("{}: {}, there is a schedule", lead, without);
    }
    if (tipping.causes.size() == causes.size()) {
        return fmt::format("{}: {}, {}", lead, without,
                           causes.size() == 1 ? "this cause goes" : "all these causes go");
    }
    std::vector<std::string> names;
    for (const std::size_t i : std::span(tipping.causes).first(std::min(most_named, tipping.causes.size()))) {
        names.push_back(subject_text(problem, subject_of(causes[i].certificate)));
    }
    const std::size_t more = tipping.causes.size() - names.size();
    return fmt::format("{} for {} of these {} causes: {}{}", lead, tipping.causes.size(), causes.size(),
                       fmt::join(names, ", "), more > 0 ? fmt::format(" and {} more", more) : "");
}

}  // namespace

std::string diagnosis_text(const Instance& usual, const Infeasible& refutation, const Diagnosis& diagnosis) {
    const std::vector<Infeasible>& causes = diagnosis.causes.list;
    const bool is_said_already = causes.size() == 1 &&
                                 causes[0].certificate.index() == refutation.certificate.index() &&
                                 subject_of(causes[0].certificate) == subject_of(refutation.certificate);
    std::string text = is_said_already ? "" : causes_text(usual, causes);
    if (!diagnosis.causes.is_complete) {
        text += "\nthere may be further causes: listing them reached its limit";
    }
    for (const Tipping& tipping : diagnosis.tipping) {
        text += tipping_text(usual.problem(), tipping, causes);
    }
    return text;
}

void add_diagnosis(Json& answer, const Instance& usual, const Diagnosis& diagnosis) {
    Json::Array causes;
    causes.reserve(diagnosis.causes.list.size());
    for (const Infeasible& cause : diagnosis.causes.list) {
        Json& json = causes.emplace_back(certificate_json(usual, cause));
        if (const auto* slow = std::get_if<TooSlow>(&cause.certificate)) {
            json.add("excess", slow->latency - slow->allowed);
        }
    }
    Json::Array tipped_by;
    for (const Tipping& tipping : diagnosis.tipping) {
        tipped_by.emplace_back(
            Json::Object{{"rules", Json::Array(tipping.rules.begin(), tipping.rules.end())},
                         {"causes", Json::Array(tipping.causes.begin(), tipping.causes.end())},
                         {"has_schedule_without", tipping.has_schedule_without}});
    }
    answer.add("causes", std::move(causes));
    answer.add("causes_complete", diagnosis.causes.is_complete);
    answer.add("tipped_by", std::move(tipped_by));
}

}  // namespace nowait
