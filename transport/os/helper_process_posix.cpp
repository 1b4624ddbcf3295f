#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <thread>
#include <tuple>
#include <vector>

#include "transport/base/text.hpp"
#include "transport/base/time.hpp"
#include "transport/os/helper_process.hpp"
#include "transport/os/process.hpp"
#include "transport/os/spawn_posix.hpp"

namespace shortwave {
namespace {

pid_t helpersParent = 0;

// macOS has no closefrom.
void closeAllButInput() {
    std::vector<std::uint64_t> open{STDOUT_FILENO, STDERR_FILENO};
    std::error_code ignored;
    for (const auto& entry : std::filesystem::directory_iterator("/dev/fd", ignored))
        open.push_back(parseUnsigned(entry.path().filename().string()).value_or(STDIN_FILENO));
    for (const std::uint64_t descriptor : open) {
        if (descriptor != STDIN_FILENO) close(static_cast<int>(descriptor));
    }
}

}  // namespace

struct HelperProcess::State {
    int socket = -1;
    // 0 once it has been reaped.
    pid_t process = 0;
    std::optional<KeptFromChildren> kept;

    ~State() {
        kept.reset();
        if (socket >= 0) close(socket);
    }
};

HelperProcess::HelperProcess(const std::filesystem::path& program) : state_(std::make_unique<State>()) {
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0) throw std::system_error(errno, std::generic_category());
    state_->kept.emplace(state_->socket = ends[0]);
    State theirs;
    theirs.kept.emplace(theirs.socket = ends[1]);
    // macOS would hold only 8 KiB, and does not heed MSG_DONTWAIT in sending.
    const int room = 65536;
    setsockopt(state_->socket, SOL_SOCKET, SO_SNDBUF, &room, sizeof room);
    fcntl(state_->socket, F_SETFL, O_NONBLOCK);
    state_->process = spawnProcess({program}, Kinship::Apart, theirs.socket);
}

HelperProcess::~HelperProcess() {
    shutdown(state_->socket, SHUT_RDWR);
    for (Duration waited{}; !hasEnded(); waited += 1ms) {
        if (waited == patience) kill(state_->process, SIGKILL);
        std::this_thread::sleep_for(1ms);
    }
}

std::size_t HelperProcess::send(std::span<const std::byte> bytes) const {
    return static_cast<std::size_t>(
        std::max<ssize_t>(::send(state_->socket, bytes.data(), bytes.size(), MSG_NOSIGNAL), 0));
}

bool HelperProcess::hasEnded() {
    // It fails if the application has reaped it.
    if (state_->process != 0 && waitpid(state_->process, nullptr, WNOHANG) != 0) state_->process = 0;
    return state_->process == 0;
}

bool becomeHelper() {
    int type = 0;
    socklen_t size = sizeof type;
    if (getsockopt(STDIN_FILENO, SOL_SOCKET, SO_TYPE, &type, &size) != 0 || getpgrp() != getpid()) return false;
    helpersParent = getppid();
    closeAllButInput();
    std::ignore = chdir("/");
    return true;
}

std::optional<std::size_t> readHelperInput(std::span<std::byte> room, std::optional<std::chrono::milliseconds> wait) {
    pollfd input{STDIN_FILENO, POLLIN, 0};
    if (poll(&input, 1, wait ? static_cast<int>(wait->count()) : -1) <= 0) {
        // It may have died while a child of its own holds the socket open.
        return getppid() == helpersParent ? std::optional<std::size_t>(0) : std::nullopt;
    }
    const ssize_t size = recv(STDIN_FILENO, room.data(), room.size(), 0);
    return size > 0 ? std::optional(static_cast<std::size_t>(size)) : std::nullopt;
}

bool helperHasInput() {
    char next = 0;
    return recv(STDIN_FILENO, &next, 1, MSG_PEEK | MSG_DONTWAIT) > 0;
}

}  // namespace shortwave
