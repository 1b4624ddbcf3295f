// Counts the allocations of the whole process, the module's among them.

#include <atomic>
#include <cstdlib>
#include <new>

#include "tools/bench/bench.hpp"

namespace {
std::atomic<std::uint64_t> allocationCount{0};
}

std::uint64_t shortwave::bench::allocationsSoFar() {
    return allocationCount;
}

#ifdef SHORTWAVE_COUNTS_ALLOCATIONS
// Asio allocates through aligned_alloc, and libsoxr through malloc, so operator new alone would miss them.
// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" {
void* __libc_malloc(std::size_t);
void* __libc_memalign(std::size_t, std::size_t);

[[gnu::visibility("default")]] void* malloc(std::size_t size) noexcept {
    allocationCount.fetch_add(1, std::memory_order_relaxed);
    return __libc_malloc(size);
}

[[gnu::visibility("default")]] void* aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
    allocationCount.fetch_add(1, std::memory_order_relaxed);
    return __libc_memalign(alignment, size);
}
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)
#endif
