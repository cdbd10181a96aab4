// What `solve --objective` shows and saves, and how `verify` checks that.
#pragma once

#include "cli/arguments.hpp"
#include "cli/progress.hpp"
#include "core/formats/objective_json.hpp"
#include "core/text/output_file.hpp"
#include "core/verify/certificates.hpp"
#include "solver/optimise.hpp"

namespace nowait::cli {

/// Also shows the value and the bound as they move: on a terminal, and if `verbose` anywhere.
class ObjectiveProgress : public SolveProgress {
public:
    /// The problem must outlive this object.
    ObjectiveProgress(std::string_view method, const Problem& problem, bool verbose);

    bool keep_going() override;
    void stage_ended(std::string_view name, double seconds, std::string_view result) override;
    void moved(const Objective& objective, std::optional<Ticks> value, Ticks bound);

private:
    const Problem& problem_;
    bool lists_moves_;

    std::mutex standing_mutex_;
    StatusLine standing_line_;
    Stopwatch since_start_;
    /// Empty until there is a schedule.
    std::string standing_;
    double next_shown_ = 0.5;
    double next_listed_ = 0;
};

/// The value, the bound with its reason, and the streams left out, each line behind a line break.
[[nodiscard]] std::string objective_lines(const Instance& usual, const Objective& objective,
                                          const Optimised& best);
void add_objective(Json& answer, const Instance& usual, const Objective& objective, const Optimised& best);

/// The formulas and proofs of the refutations by SAT that the bound rests on.
[[nodiscard]] std::vector<Document> proof_documents(const Problem& problem, const Bound& bound);

/// Those of the outcome, if it is a refutation by SAT.
[[nodiscard]] std::vector<Document> proof_documents(const Problem& problem, const Outcome& outcome);

/// Checks a saved bound, with the proofs in the folder of --proof. It must cover all that the options allow.
[[nodiscard]] CertificateCheck check_stated_bound(const Arguments& arguments, const Instance& usual,
                                                  StatedBound stated);

}  // namespace nowait::cli
