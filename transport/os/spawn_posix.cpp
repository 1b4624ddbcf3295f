#include "transport/os/spawn_posix.hpp"

#include <spawn.h>
#include <unistd.h>

#include <algorithm>
#include <system_error>

#ifdef __APPLE__
#include <crt_externs.h>
#define environ (*_NSGetEnviron())
#endif

namespace shortwave {

pid_t spawnProcess(std::vector<std::string> command, Kinship kinship, std::optional<int> input) {
    std::vector<char*> arguments(command.size() + 1);
    std::ranges::transform(command, arguments.begin(), [](std::string& word) { return word.data(); });
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    if (input) posix_spawn_file_actions_adddup2(&actions, *input, STDIN_FILENO);
    sigset_t blocked;
    sigemptyset(&blocked);
    if (kinship == Kinship::Apart) sigfillset(&blocked);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &blocked);
    posix_spawnattr_setflags(&attributes,
                             POSIX_SPAWN_SETSIGMASK | (kinship == Kinship::Apart ? POSIX_SPAWN_SETPGROUP : 0));
    pid_t process = 0;
    const int error = posix_spawnp(&process, arguments[0], &actions, &attributes, arguments.data(), environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0) throw std::system_error(error, std::generic_category(), command[0]);
    return process;
}

}  // namespace shortwave
