#include "solver/allocator.hpp"

#include <malloc.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

#include "core/model/huge_pages.hpp"

namespace nowait {

#if defined(__GLIBC__) && !defined(NOWAIT_SANITIZED)

void tune_allocator() {
    constexpr int mebibyte = 1 << 20;
    mallopt(M_MMAP_THRESHOLD, 32 * mebibyte);
    mallopt(M_TRIM_THRESHOLD, 512 * mebibyte);
    // One allocation grows the heap by this much address space, which costs nothing until it is used.
    mallopt(M_TOP_PAD, 128 * mebibyte);
    char* const start = static_cast<char*>(sbrk(0));
    void* volatile block = std::malloc(mebibyte);
    std::free(block);
    prefer_huge_pages(start, static_cast<char*>(sbrk(0)) - start);
    // A block that is never touched or freed takes the space below the first huge page, so that small runs
    // have that page too.
    block =
        std::malloc(-reinterpret_cast<std::uintptr_t>(start) % (std::uintptr_t{2} * mebibyte) + mebibyte / 8);
    mallopt(M_TOP_PAD, 4 * mebibyte);
}

void release_free_memory() {
    malloc_trim(0);
}

#else

void tune_allocator() {}
void release_free_memory() {}

#endif

}  // namespace nowait
