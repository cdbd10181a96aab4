// Linked in place of solver/allocator.cpp, to measure what that gains.
#include "solver/allocator.hpp"

namespace nowait {

void tune_allocator() {}
void release_free_memory() {}

}  // namespace nowait
