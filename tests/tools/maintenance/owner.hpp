#pragma once

#include <fmt/format.h>

#include "tests/support/programs.hpp"
#include "tests/support/rows.hpp"
#include "tools/sim/bitstream.hpp"

// What a radio's owner does in the tests of set-ip, calibrate and flash.
namespace shortwave::test {

using sim::dummyImage;
using sim::Fpga;
using testing::AllOf;

inline Outcome maintain(const std::string& command, const std::string& answer = "") {
    return run(fmt::format("echo {} | shortwave-util {} 2>&1", answer, command));
}

inline Outcome maintain(Rig& rig, const std::string& command, const std::string& answer = "") {
    return maintain(command + " " + rig.arguments(), answer);
}

inline void expectUntouched(Rig& rig) {
    EXPECT_EQ(rig.fact("permanent_writes") + rig.fact("erases"), 0);
}

inline void expectEnd(const Outcome& outcome, int status, std::initializer_list<std::string> texts) {
    EXPECT_EQ(outcome.status, status) << outcome.output;
    for (const std::string& text : texts) EXPECT_THAT(outcome.output, HasSubstr(text));
}

inline void expectRefusal(Rig& rig, const std::string& command, const std::string& message) {
    SCOPED_TRACE(command);
    expectEnd(maintain(rig, command), 1, {message});
    expectUntouched(rig);
}

inline void changeFlash(Rig& rig, const std::function<void(sim::Flash&)>& change) {
    rig.radio.with([&](World& world) { change(world.flash); });
}

// The restart comes soon, and is measured in packets, so that no stall can hide it from the tool.
inline void restartBriskly(Rig& rig) {
    changeFlash(rig, [](sim::Flash& flash) {
        flash.restartsAfter = flash.restartTakes = 300ms;
        flash.restartMisses = 14;
    });
}

inline std::string flashedInto(Rig& rig) {
    return rig.radio.with([](World& world) { return std::string(asText(world.flash.content)); });
}

// 79 blocks, the last of them not full.
inline constexpr std::size_t imageBytes = 20001;

inline std::string inWholeBlocks(std::string image) {
    image.resize((image.size() + 255) / 256 * 256, '\xFF');
    return image;
}

inline std::string noise(std::size_t size) {
    std::string bytes;
    for (std::minstd_rand random; bytes.size() < size;) bytes += static_cast<char>(random());
    return bytes;
}

}  // namespace shortwave::test
