#include "transport/net/resolver.hpp"

#include <asio/io_context.hpp>
#include <asio/ip/udp.hpp>
#include <future>
#include <thread>

#include "transport/net/asio_endpoint.hpp"
#include "transport/os/threads.hpp"

namespace shortwave {
namespace {

std::optional<Address> askNameServer(const std::string& host) {
    asio::io_context context;
    asio::ip::udp::resolver resolver(context);
    std::error_code error;
    const auto results = resolver.resolve(asio::ip::udp::v4(), host, "", asio::ip::resolver_base::flags{}, error);
    if (error || results.empty()) return std::nullopt;
    return fromAsio(results.begin()->endpoint()).address;
}

}  // namespace

std::optional<Address> resolveHost(const std::string& host, Duration timeout) {
    // The system would read a mistyped address such as 192.168.1 as some other address.
    if (host.find_first_not_of("0123456789.") == std::string::npos) return Address::parse(host);

    // A look-up cannot be cancelled, so one that hangs is left to finish by itself.
    const auto lookUp =
        std::make_shared<std::packaged_task<std::optional<Address>()>>([host] { return askNameServer(host); });
    auto answer = lookUp->get_future();
    std::thread thread = startThread("shortwave-name", [lookUp] { (*lookUp)(); });
    if (answer.wait_for(timeout) != std::future_status::ready) {
        thread.detach();
        return std::nullopt;
    }
    thread.join();
    return answer.get();
}

std::optional<Address> localAddressToward(Address remote) {
    constexpr std::uint16_t anyPort = 9;
    asio::io_context context;
    asio::ip::udp::socket socket(context);
    std::error_code error;
    socket.connect(toAsio<asio::ip::udp>({remote, anyPort}), error);
    if (error) return std::nullopt;
    return fromAsio(socket.local_endpoint()).address;
}

}  // namespace shortwave
