#pragma once

#include <gtest/gtest.h>
#include <sys/types.h>

#include <csignal>
#include <filesystem>
#include <functional>
#include <string>

#include "tools/sim/descriptor.hpp"
#include "tools/sim/usb_host.hpp"

namespace shortwave::test {

struct Outcome {
    int status = -1;
    // Standard output only, unless the command says 2>&1.
    std::string output;
};

// Through the shell, with a time limit.
Outcome run(const std::string& command);
// A program that is missing is skipped, but fails where SHORTWAVE_REQUIRE_APPS is set.
bool installed(const std::string& probeCommand);

#define SKIP_UNLESS_INSTALLED(probeCommand) \
    if (!installed(probeCommand)) GTEST_SKIP() << "not installed: " << (probeCommand)

// Stopped when this goes.
class Background : Pinned {
public:
    explicit Background(const std::string& command);
    ~Background();
    void signal(int number) const { kill(process_, number); }
    [[nodiscard]] pid_t id() const { return process_; }

private:
    pid_t process_ = 0;
};

// The processes whose parent this is, zombies too.
std::vector<pid_t> childrenOf(pid_t parent);

// Empty if there is no such file.
std::string contentOf(const std::string& path);

// A folder that is removed when this goes.
class Scratch : sim::DummyFirmware {
public:
    [[nodiscard]] std::string path(const std::string& name) const { return dataHome() / name; }
    std::string write(const std::string& name, std::string_view content);
    [[nodiscard]] std::string read(const std::string& name) const { return contentOf(path(name)); }
    // Waits until a program has written this text into the file.
    [[nodiscard]] testing::AssertionResult comesToHold(const std::string& name, const std::string& text) const;
};

// Another machine: a network namespace of its own, joined to ours by veth pairs.
class OtherHost : Pinned {
public:
    OtherHost();
    // Addresses have their prefix length, as in 10.1.0.1/24.
    void link(const std::string& ours, const std::string& theirs);
    // Whatever this makes, sockets, threads or processes, is there.
    void inside(const std::function<void()>& action) const;

private:
    sim::Descriptor namespace_;
};

}  // namespace shortwave::test
