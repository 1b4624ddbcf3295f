#include <dlfcn.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <system_error>
#include <thread>

#include "transport/base/time.hpp"
#include "transport/os/helper_process.hpp"

namespace shortwave {
namespace {

// Gives the error number, or 0.
int spawn(std::string program, int input, pid_t& process) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    sigset_t all;
    sigfillset(&all);
    posix_spawnattr_setsigmask(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK);
    const std::array<char*, 2> arguments{program.data(), nullptr};
    const int error = posix_spawn(&process, program.c_str(), &actions, &attributes, arguments.data(), environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

}  // namespace

const std::filesystem::path& folderOfThisCode() {
    static const auto* const folder = [] {
        Dl_info info{};
        const bool known = dladdr(reinterpret_cast<void*>(&spawn), &info) != 0 && info.dli_fname != nullptr;
        std::error_code ignored;
        return new std::filesystem::path(
            std::filesystem::canonical(known ? info.dli_fname : "", ignored).parent_path());
    }();
    return *folder;
}

HelperProcess::HelperProcess(const std::filesystem::path& program) {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()) != 0)
        throw std::system_error(errno, std::generic_category());
    socket_ = ends[0];
    const int error = spawn(program, ends[1], process_);
    close(ends[1]);
    if (error != 0) {
        close(socket_);
        throw std::system_error(error, std::generic_category(), program);
    }
    kept_.emplace(socket_);
}

HelperProcess::~HelperProcess() {
    kept_.reset();
    shutdown(socket_, SHUT_RDWR);
    close(socket_);
    for (int waited = 0; !hasEnded(); ++waited) {
        constexpr int patienceMs = 2000;
        if (waited == patienceMs) kill(process_, SIGKILL);
        std::this_thread::sleep_for(1ms);
    }
}

bool HelperProcess::send(std::span<const std::byte> message) const {
    return ::send(socket_, message.data(), message.size(), MSG_DONTWAIT | MSG_NOSIGNAL) >= 0;
}

bool HelperProcess::hasEnded() {
    // It fails if the application has reaped it.
    if (process_ != 0 && waitpid(process_, nullptr, WNOHANG) != 0) process_ = 0;
    return process_ == 0;
}

}  // namespace shortwave
