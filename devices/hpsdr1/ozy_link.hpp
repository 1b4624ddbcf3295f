#pragma once

#include "devices/hpsdr1/frame_sync.hpp"
#include "devices/hpsdr1/link.hpp"
#include "devices/hpsdr1/ozy_board.hpp"
#include "devices/run/frame_assembler.hpp"
#include "transport/usb/usb_pipe.hpp"

namespace shortwave::hpsdr1 {

// An Ozy has no start, no stop and no sequence numbers: frames flow for as long as they are read.
class OzyLink final : public Link {
public:
    explicit OzyLink(SessionContext& context);

    [[nodiscard]] const Model& model() const override { return model_; }
    [[nodiscard]] std::map<std::string, std::string> info() const override;
    [[nodiscard]] GuardOrders ordersFor(std::span<const PacketFrames> packets) const override;

    void connect(Session::Occasion occasion) override;
    void start(const Layout& layout, std::optional<std::size_t> wideband, Listener listener) override;
    void update(std::optional<std::size_t> wideband) override;
    void stop() override;
    void abandon() override;
    void tick() override;
    std::optional<hpsdr::PowerReading> readPower() override;
    void send(ByteView frames) override;

private:
    void poll();
    void acceptFrame(ByteView frame, bool afterLoss);

    SessionContext& context_;
    std::unique_ptr<OzyBoard> board_;
    OzyBoard::Fitted fitted_;
    Model model_;
    std::unique_ptr<UsbWriter> out_;
    std::unique_ptr<UsbReader> in_;
    std::unique_ptr<UsbReader> widebandIn_;
    FrameSync sync_;
    FrameAssembler assembler_;
    Timer timer_;

    Listener listener_;
    std::optional<std::tuple<MicInput, bool, double>> codecSetFor_;
    std::size_t bytesToSkip_ = 0;
    std::int64_t nextFrame_ = 0;
    Clock::time_point powerReadAt_;
    bool flowing_ = false;
    bool awaitsRestart_ = false;
};

}  // namespace shortwave::hpsdr1
