#include <dlfcn.h>
#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>

#include <cstdlib>
#include <mutex>
#include <vector>

#include "transport/os/process.hpp"

namespace shortwave {
namespace {

struct ForkWatch {
    ForkWatch();

    std::mutex mutex;
    std::vector<int> descriptors;
    std::atomic<unsigned> generation = 0;
};

ForkWatch& forkWatch() {
    static auto* const watch = new ForkWatch;
    return *watch;
}

void beginChild() {
    ForkWatch& watch = forkWatch();
    for (const int descriptor : watch.descriptors) close(descriptor);
    watch.descriptors.clear();
    ++watch.generation;
    watch.mutex.unlock();
}

ForkWatch::ForkWatch() {
    pthread_atfork([] { forkWatch().mutex.lock(); }, [] { forkWatch().mutex.unlock(); }, beginChild);
}

const char* fileOfThisCode() {
    Dl_info info{};
    const bool known = dladdr(reinterpret_cast<void*>(&beginChild), &info) != 0 && info.dli_fname != nullptr;
    return known ? info.dli_fname : "";
}

}  // namespace

const std::filesystem::path& folderOfThisCode() {
    static const auto* const folder = [] {
        std::error_code ignored;
        return new std::filesystem::path(std::filesystem::canonical(fileOfThisCode(), ignored).parent_path());
    }();
    return *folder;
}

// The linker has seen to it on Linux. Elsewhere a handle that is never closed does.
void keepThisCodeLoaded() {
    static std::atomic_flag kept;
    if (!kept.test_and_set()) dlopen(fileOfThisCode(), RTLD_LAZY | RTLD_NOLOAD);
}

bool runAtExit(void (*action)()) {
    return std::atexit(action) == 0;
}

unsigned processGeneration() {
    return forkWatch().generation;
}

KeptFromChildren::KeptFromChildren(NativeSocket descriptor) : descriptor_(descriptor) {
    fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    const std::scoped_lock lock(forkWatch().mutex);
    forkWatch().descriptors.push_back(descriptor);
}

KeptFromChildren::~KeptFromChildren() {
    const std::scoped_lock lock(forkWatch().mutex);
    std::erase(forkWatch().descriptors, descriptor_);
}

}  // namespace shortwave
