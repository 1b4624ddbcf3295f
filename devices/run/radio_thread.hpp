#pragma once

#include <thread>

#include "devices/run/supervisor.hpp"

namespace shortwave {

// An open radio, as the application's threads see it: a supervisor on a thread of its own, behind a mailbox.
class RadioThread final : public Radio {
public:
    RadioThread(const Protocol& protocol, const Found& found, const OpenOptions& options);
    ~RadioThread() override;

    void shutDown() final;

    [[nodiscard]] const Description& description() const override { return session_->description(); }
    [[nodiscard]] double topRate(const Wanted& wanted) const override { return session_->topRate(wanted); }
    void apply(const Wanted& wanted) override { mailbox_.post(wanted); }
    bool await(Revision revision) override { return mailbox_.await(revision); }
    std::optional<Correction> takeCorrection() override { return mailbox_.takeCorrection(); }
    Readings& readings() override { return context_.readings; }
    SharedBeat& beat() override { return context_.beat; }
    BurstQueue& transmitQueue() override { return context_.transmitter.queue(); }
    BurstQueue& speakerQueue() override { return context_.speaker; }
    [[nodiscard]] Duration now() const override { return context_.clock.now(); }

    void writeI2c(unsigned device, ByteView bytes) override;
    Bytes readI2c(unsigned device, std::size_t count) override;
    void writeUart(const std::string& line, ByteView bytes) override;
    Bytes readUart(const std::string& line) override;

private:
    SessionContext context_;
    Registry::Claim claim_;
    std::unique_ptr<Session> session_;
    Mailbox mailbox_;
    Supervisor supervisor_;
    std::once_flag joined_;
    std::thread thread_;
};

}  // namespace shortwave
