#pragma once

#include <asio/ip/basic_endpoint.hpp>

#include "transport/base/endpoint.hpp"

namespace shortwave {

template <typename Protocol>
asio::ip::basic_endpoint<Protocol> toAsio(Endpoint endpoint) {
    return {asio::ip::address_v4(endpoint.address.value), endpoint.port};
}

template <typename Protocol>
Endpoint fromAsio(const asio::ip::basic_endpoint<Protocol>& endpoint) {
    return {Address{endpoint.address().to_v4().to_uint()}, endpoint.port()};
}

}  // namespace shortwave
