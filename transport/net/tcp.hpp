#pragma once

#include <memory>

#include "transport/base/byte_link.hpp"
#include "transport/base/endpoint.hpp"
#include "transport/base/event_loop.hpp"

namespace shortwave {

class TcpLink : public ByteLink {
public:
    struct State;

    // Waits in the loop. Throws Unreachable, with the system's reason.
    static std::unique_ptr<TcpLink> connect(EventLoop& loop, Endpoint remote, Duration timeout);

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
