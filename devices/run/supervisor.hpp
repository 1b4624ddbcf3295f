#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

#include "devices/run/session.hpp"
#include "devices/search/known_radios.hpp"
#include "devices/search/protocol.hpp"

namespace shortwave {

// Owns a radio's thread, and drives its session toward the wanted state. Starting, changing and recovering are
// the same here for every protocol.
class Supervisor final : public Radio {
public:
    Supervisor(const Protocol& protocol, const Found& found, const OpenOptions& options);
    ~Supervisor() override;

    // Unkeys and stops the radio, and ends the thread.
    void shutDown();

    [[nodiscard]] const Description& description() const override { return session_->description(); }
    [[nodiscard]] double topRate(const Wanted& wanted) const override { return session_->topRate(wanted); }
    void apply(const Wanted& wanted) override;
    bool await(Revision revision) override;
    std::optional<Correction> takeCorrection() override;
    Readings& readings() override { return context_.readings; }
    [[nodiscard]] Duration now() const override { return context_.clock.now(); }

    void writeI2c(unsigned device, ByteView bytes) override;
    Bytes readI2c(unsigned device, std::size_t count) override;
    void writeUart(const std::string& line, ByteView bytes) override;
    Bytes readUart(const std::string& line) override;

private:
    enum class State { Idle, Starting, Running, Away, Refused };
    struct Call {
        std::function<void()> work;
        std::exception_ptr failure;
        bool done = false;
    };

    void run();
    void guarded(const std::function<void()>& work);
    void step();
    void wait();
    void takeWanted();
    void unkey();
    void rest();
    void payDebts();
    void bringUp();
    void start();
    void stop();
    void update();
    void acceptWanted();
    bool rollBack(const std::exception& refusal);
    void conclude(bool success);
    void handleSilence(const std::string& cause);
    void handleRefusal(const std::exception& refusal, bool taken);
    void giveUpSession();
    void callOnThread(std::function<void()> work);
    void serveCall();

    SessionContext context_;
    std::unique_ptr<Session> session_;
    KnownRadios::Claim claim_;

    // Shared with the application's threads.
    std::mutex mutex_;
    std::condition_variable progress_;
    std::optional<Wanted> pending_;
    Revision concluded_ = 0;
    bool succeeded_ = true;
    bool recovering_ = false;
    std::optional<Correction> correction_;
    Call* call_ = nullptr;
    bool finished_ = false;
    std::atomic<bool> summoned_ = false;
    std::atomic<bool> closing_ = false;
    std::once_flag joined_;

    // The radio's thread only.
    State state_ = State::Idle;
    bool changed_ = false;
    // The transmitter is held back until the change has reached the radio.
    bool interlocked_ = false;
    bool everRan_ = false;
    // The radio was lost while it may have been keyed.
    bool owesUnkey_ = false;
    std::optional<Wanted> accepted_;
    Clock::time_point startingSince_;
    Clock::time_point nextAttempt_;
    Clock::time_point nextTick_;
    log::Once refusalWhileAway_;

    std::thread thread_;
};

}  // namespace shortwave
