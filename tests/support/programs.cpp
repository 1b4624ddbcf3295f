#include "tests/support/programs.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <gtest/gtest.h>
#include <sched.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <fstream>
#include <future>
#include <sstream>
#include <thread>

#include "tests/support/rig.hpp"

namespace shortwave::test {
namespace {

std::string quotedForShell(const std::string& text) {
    std::string quoted = "'";
    for (const char letter : text) quoted += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
    return quoted + "'";
}

}  // namespace

Outcome run(const std::string& command) {
    FILE* const pipe = popen(("exec timeout -k 5 120 sh -c " + quotedForShell(command) + " </dev/null").c_str(), "re");
    Outcome outcome;
    std::array<char, 4096> piece{};
    while (const std::size_t size = std::fread(piece.data(), 1, piece.size(), pipe))
        outcome.output.append(piece.data(), size);
    const int status = pclose(pipe);
    outcome.status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    return outcome;
}

bool installed(const std::string& probeCommand) {
    const bool there = run(probeCommand + " >/dev/null 2>&1").status == 0;
    EXPECT_TRUE(there || std::getenv("SHORTWAVE_REQUIRE_APPS") == nullptr) << "not installed: " << probeCommand;
    return there;
}

Background::Background(const std::string& command) {
    std::array<std::string, 3> words{"sh", "-c", "exec " + command};
    const std::array<char*, 4> arguments{words[0].data(), words[1].data(), words[2].data(), nullptr};
    if (posix_spawnp(&process_, "sh", nullptr, nullptr, arguments.data(), environ) != 0)
        throw std::runtime_error("cannot run " + command);
}

std::vector<pid_t> childrenOf(pid_t parent) {
    std::vector<pid_t> children;
    for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
        if (contentOf(entry.path() / "status").find("\nPPid:\t" + std::to_string(parent) + "\n") != std::string::npos &&
            !entry.is_symlink())
            children.push_back(std::stoi(entry.path().filename()));
    }
    return children;
}

Background::~Background() {
    // The group, if it has made one.
    kill(-process_, SIGKILL);
    kill(process_, SIGKILL);
    waitpid(process_, nullptr, 0);
}

std::string Scratch::write(const std::string& name, std::string_view content) {
    std::ofstream(path(name), std::ios::binary) << content;
    return path(name);
}

std::string contentOf(const std::string& path) {
    std::ostringstream content;
    content << std::ifstream(path, std::ios::binary).rdbuf();
    return content.str();
}

testing::AssertionResult Scratch::comesToHold(const std::string& name, const std::string& text) const {
    if (eventually([&] { return read(name).find(text) != std::string::npos; })) return testing::AssertionSuccess();
    return testing::AssertionFailure() << name << " holds: " << read(name);
}

OtherHost::OtherHost() {
    std::thread([this] {
        if (unshare(CLONE_NEWNET) == 0) namespace_ = sim::Descriptor(open("/proc/thread-self/ns/net", O_RDONLY));
    }).join();
    if (!namespace_) throw std::runtime_error("cannot make a network namespace");
    inside([] { run("ip link set lo up"); });
}

void OtherHost::inside(const std::function<void()>& action) const {
    std::async(std::launch::async, [&] {
        if (setns(namespace_.get(), CLONE_NEWNET) != 0) throw std::runtime_error("cannot enter a network namespace");
        action();
    }).get();
}

void OtherHost::link(const std::string& ours, const std::string& theirs) {
    static unsigned links = 0;
    const unsigned number = ++links;
    // A link is usable only once the kernel has noticed its carrier.
    const auto bringUp = [](const std::string& name, const std::string& address) {
        return fmt::format("ip address add {1} broadcast + dev {0} && ip link set {0} up", name, address);
    };
    const std::string near = fmt::format("near{}", number);
    const std::string far = fmt::format("far{}", number);
    ASSERT_EQ(run(fmt::format("ip link add {} mtu 1500 type veth peer name {} mtu 1500 netns /proc/self/fd/{} && {}",
                              near, far, namespace_.get(), bringUp(near, ours)))
                  .status,
              0);
    const auto awaitCarrier = [](const std::string& name) {
        return fmt::format("until ip link show {} | grep -q 'state UP'; do sleep 0.02; done", name);
    };
    inside([&] {
        ASSERT_EQ(run(fmt::format("{} && {} && ip route replace default dev {}", bringUp(far, theirs),
                                  awaitCarrier(far), far))
                      .status,
                  0);
    });
    ASSERT_EQ(run(awaitCarrier(near)).status, 0);
}

}  // namespace shortwave::test
