#pragma once

namespace nowait {

/// For a program's main function: makes glibc keep freed memory and back the heap with huge pages. Runs
/// last milliseconds, and page faults would otherwise take most of them, above all in virtual machines.
void tune_allocator();

/// Gives freed memory back, so that it does not count towards the size of processes forked later.
void release_free_memory();

}  // namespace nowait
