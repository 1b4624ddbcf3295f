#include "devices/run/session.hpp"

namespace shortwave {

void SessionContext::deliver(SampleBlock& block) {
    block.currency = currency_;
    for (const Route& route : wanted.routes) {
        if ((route.channels & block.channels) == route.channels) route.sink->write(block);
    }
}

void SessionContext::publish() {
    for (const Route& route : wanted.routes) route.sink->publish();
}

void SessionContext::settleAfter(Duration delay) {
    currency_ = {wanted.revision, clock.now() + delay + found.roundTrip};
}

}  // namespace shortwave
