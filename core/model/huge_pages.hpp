#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <memory>

namespace nowait {

/// Asks the kernel for huge pages under the aligned part of a large block that is yet to be touched. It
/// spares most page faults, and changes nothing where the kernel declines.
inline void prefer_huge_pages(void* block, std::size_t bytes) {
    constexpr std::size_t huge_page = std::size_t{1} << 21;
    if (std::align(huge_page, huge_page, block, bytes) != nullptr) {
        madvise(block, bytes / huge_page * huge_page, MADV_HUGEPAGE);
    }
}

}  // namespace nowait
