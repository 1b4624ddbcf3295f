#pragma once

#include <sys/types.h>

#include <csignal>
#include <optional>
#include <string>
#include <vector>

namespace shortwave {

// Apart, it has a process group of its own and all signals blocked. Otherwise it has ours, and none blocked.
enum class Kinship { Close, Apart };

// Throws std::system_error.
pid_t spawnProcess(std::vector<std::string> command, Kinship kinship, std::optional<int> input = std::nullopt);

}  // namespace shortwave
