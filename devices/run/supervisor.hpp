#pragma once

#include "devices/run/lifecycle.hpp"
#include "devices/run/mailbox.hpp"
#include "devices/run/session.hpp"
#include "devices/search/protocol.hpp"

namespace shortwave {

// Tells the lifecycle what happens, and has the session do what that decides. Starting, changing and recovering are the
// same here for every protocol. It belongs to the radio's thread.
class Supervisor : Pinned {
public:
    Supervisor(SessionContext& context, Session& session, Mailbox& mailbox, Registry::Claim& claim)
        : context_(context), session_(session), mailbox_(mailbox), claim_(claim) {}

    // Until the mailbox asks it to close.
    void run();

private:
    using Event = Lifecycle::Event;
    using State = Lifecycle::State;

    struct Failure {
        std::string cause;
        // Another host has the radio.
        bool taken = false;
    };

    [[nodiscard]] bool sessionRuns() const { return life_.state() == State::Running || life_.unkeying(); }
    [[nodiscard]] std::optional<Event> sessionsEvent() const;
    std::optional<Event> nextEvent();
    Event classify(const Wanted& next) const;
    std::optional<Event> tick();
    [[nodiscard]] bool canLeaveBeatToReaders() const;
    void wait();
    // The one place where a session's exceptions become events.
    std::optional<Event> attempt(const std::function<std::optional<Event>()>& work);

    std::optional<Event> perform(Lifecycle::Action action);
    void start();
    void stop();
    void abandon();
    void noteBack();
    bool rollBack();
    void announce(Lifecycle::Verdict verdict);
    void accept();

    SessionContext& context_;
    Session& session_;
    Mailbox& mailbox_;
    Registry::Claim& claim_;
    Lifecycle life_;
    // Held back until the transmitter is off.
    std::optional<Wanted> next_;
    // The last that the radio ran with.
    std::optional<Wanted> accepted_;
    Failure failure_;
    Clock::time_point nextTick_;
    Clock::time_point changedAt_;
    log::Once refusalWhileAway_;
};

}  // namespace shortwave
