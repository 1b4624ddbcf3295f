#pragma once

#include "devices/hpsdr1/link.hpp"
#include "devices/run/frame_assembler.hpp"
#include "transport/net/batched_receiver.hpp"
#include "transport/samples/old_run.hpp"
#include "transport/samples/sequencer.hpp"

namespace shortwave::hpsdr1 {

class EthernetLink final : public Link {
public:
    explicit EthernetLink(SessionContext& context);

    [[nodiscard]] const Model& model() const override { return model_; }
    [[nodiscard]] std::map<std::string, std::string> info() const override;
    [[nodiscard]] GuardOrders ordersFor(std::span<const PacketFrames> packets) const override;

    void connect(Session::Occasion occasion) override;
    void start(const Layout& layout, std::optional<std::size_t> wideband, Listener listener) override;
    void update(std::optional<std::size_t> wideband) override;
    void stop() override;
    void abandon() override;
    void tick() override;
    void send(ByteView frames) override;
    std::optional<std::uint32_t> sendAside(const Command& command) override;

private:
    void planTraffic();
    void selectWideband(std::optional<std::size_t> wideband);
    void receive(const Datagram& datagram);
    void acceptFrames(const Sequencer::Packet& packet);
    void acceptWideband(const Sequencer::Packet& packet);
    [[nodiscard]] bool streamsToUs() const;

    SessionContext& context_;
    std::optional<Identity> identity_;
    Model model_;
    BatchedReceiver receiver_;
    Sequencer frames_;
    Sequencer widebandPackets_;
    FrameAssembler assembler_;
    OldRun oldRun_;

    Listener listener_;
    Layout layout_;
    std::optional<std::size_t> wideband_;
    // Our address when it was started, until it is stopped.
    std::optional<Address> streamingTo_;
    bool running_ = false;
    bool flowing_ = false;
    std::size_t toSkip_ = 0;
    Clock::time_point freshFrom_;
    std::size_t misalignedInARow_ = 0;
    std::int64_t nextPacket_ = 0;
    std::int64_t nextWidebandPacket_ = 0;
    std::uint32_t sequenceOut_ = 0;
    Clock::time_point lastStray_;
    std::optional<std::uint32_t> asideResult_;
};

}  // namespace shortwave::hpsdr1
