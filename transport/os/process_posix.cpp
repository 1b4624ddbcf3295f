#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>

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

}  // namespace

unsigned processGeneration() {
    return forkWatch().generation;
}

KeptFromChildren::KeptFromChildren(int descriptor) : descriptor_(descriptor) {
    fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    const std::scoped_lock lock(forkWatch().mutex);
    forkWatch().descriptors.push_back(descriptor);
}

KeptFromChildren::~KeptFromChildren() {
    const std::scoped_lock lock(forkWatch().mutex);
    std::erase(forkWatch().descriptors, descriptor_);
}

}  // namespace shortwave
