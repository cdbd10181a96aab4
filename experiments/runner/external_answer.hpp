// Judges what an external solver has left behind. Its files are as untrusted as any input.
#pragma once

#include "core/model/instance.hpp"
#include "experiments/runner/external.hpp"
#include "experiments/runner/record.hpp"

namespace nowait {

/// Checks and enters the certificate of a refutation, alone or as the member "certificate" of an answer. One
/// that states no scope gets the widest in which it holds.
void judge_certificate(const Problem& problem, const TextFile& answer, Record& record);

/// Verifies and enters the schedule that goes with the record's verdict, if any does.
[[nodiscard]] Record judge_verdict(const Instance& usual, const SolverFiles& files, Record record);

/// Takes the verdict, and any time, certificate and bound, from the answer file, which must exist. One that
/// cannot be read makes the run a crash.
[[nodiscard]] Record judge_answer_file(const Instance& usual, const SolverFiles& files, Record record);

}  // namespace nowait
