#pragma once

#include <functional>

#include "devices/hpsdr1/registers.hpp"
#include "devices/run/session.hpp"

namespace shortwave::hpsdr1 {

using PacketFrames = std::array<Byte, 2 * frameBytes>;

// Carries frames to a radio and back, over Ethernet or USB.
class Link : Pinned {
public:
    struct Listener {
        // `index` counts lost frames too, unless `rebased`. The frame's sync has been checked.
        std::function<void(std::int64_t index, bool rebased, ByteView frame)> onFrame;
        // All that had arrived has been handed over. It is called at least once a beat, also in silence.
        std::function<void()> onBeat;
    };
    static constexpr Duration beat = 4ms;

    virtual ~Link() = default;

    [[nodiscard]] virtual const Model& model() const = 0;
    [[nodiscard]] virtual std::map<std::string, std::string> info() const = 0;
    // What shortwave-guard must send for the radio to get these packets of two frames each, and then to stop.
    [[nodiscard]] virtual GuardOrders ordersFor(std::span<const PacketFrames> packets) const = 0;

    virtual void connect(Session::Occasion occasion) = 0;
    // Waits until frames flow, or throws Unreachable. `wideband` is that channel, if it is in use.
    virtual void start(const Layout& layout, std::optional<std::size_t> wideband, Listener listener) = 0;
    virtual void update(std::optional<std::size_t> wideband) = 0;
    // Ends the stream, whoever started it.
    virtual void stop() = 0;
    virtual void abandon() = 0;
    virtual void tick() = 0;
    // For a radio whose frames do not carry it.
    virtual std::optional<hpsdr::PowerReading> readPower() { return std::nullopt; }

    // Two frames.
    virtual void send(ByteView frames) = 0;
    // One write, outside the stream. Nothing if it went unanswered.
    virtual std::optional<std::uint32_t> sendAside(const Command& /*command*/) { return std::nullopt; }
};

}  // namespace shortwave::hpsdr1
