#pragma once

#include <memory>

#include "transport/base/byte_link.hpp"
#include "transport/base/endpoint.hpp"
#include "transport/base/event_loop.hpp"

namespace shortwave {

class TcpLink : public ByteLink {
public:
    struct State;
    // An open connection that belongs to no loop.
    struct Parked;

    // Waits in the loop. Throws Unreachable, with the system's reason.
    static std::unique_ptr<TcpLink> connect(EventLoop& loop, Endpoint remote, Duration timeout,
                                            const std::string& card = "");

    static std::unique_ptr<TcpLink> resume(EventLoop& loop, Parked& parked);
    // Leaves this closed. Null if it was already.
    std::shared_ptr<Parked> park();

    explicit TcpLink(std::shared_ptr<State> state);
    ~TcpLink() override;

    void onBytes(Handler handler) override;
    void send(ByteView bytes) override;
    [[nodiscard]] bool isOpen() const override;
    [[nodiscard]] Endpoint local() const;

private:
    std::shared_ptr<State> state_;
};

}  // namespace shortwave
