// shortwave-guard: unkeys a radio whose application has died or frozen. The module starts it, and gives it the packets
// to send for as long as the radio may be keyed.

#include <cstdio>
#include <tuple>

#include "tools/guard/delivery.hpp"
#include "transport/os/helper_process.hpp"

namespace shortwave::guard {
namespace {

// Puts the module's messages together, however they are cut.
class Inbox {
public:
    std::span<std::byte> room() {
        return std::as_writable_bytes(std::span(&message_, 1)).subspan(filled_, filled_ == 0 ? 1 : std::dynamic_extent);
    }

    void add(std::size_t count) {
        filled_ += count;
        if (filled_ == sizeof message_) orders_ = message_.orders;
        if (filled_ == sizeof message_ || message_.kind == GuardMessage::Kind::SignOfLife) filled_ = 0;
    }

    // The last that came whole.
    [[nodiscard]] const GuardOrders& orders() const { return orders_; }

private:
    GuardMessage message_;
    std::size_t filled_ = 0;
    GuardOrders orders_;
};

void watch() {
    Inbox inbox;
    // False once these orders have been carried out, until the application stirs again.
    bool owed = false;
    // Counted in beats and not by the clock, so that a pause of the whole machine is not taken for the application's.
    std::chrono::milliseconds silence{};
    while (const auto count = readHelperInput(inbox.room(), owed ? std::optional(guardBeat) : std::nullopt)) {
        if (*count != 0) {
            inbox.add(*count);
            owed = inbox.orders().armed();
            silence = {};
        } else {
            silence += guardBeat;
            if (silence == guardPatience) owed = !deliver(inbox.orders());
        }
    }
    if (owed) deliver(inbox.orders());
}

}  // namespace
}  // namespace shortwave::guard

int main() try {
    if (!shortwave::becomeHelper()) {
        std::ignore = std::fputs("shortwave-guard is started by the SoapyShortwave module, not by hand.\n", stderr);
        return 2;
    }
    shortwave::guard::watch();
} catch (const std::exception&) {
    return 1;
}
