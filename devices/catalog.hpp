#pragma once

#include <memory>

#include "devices/radio.hpp"
#include "devices/search/search.hpp"

namespace shortwave {

std::vector<std::string> protocolNames();
// Of one protocol, or with an empty name of all.
std::vector<std::string> modelNames(const std::string& protocol);

// HOST or HOST:PORT. Throws std::invalid_argument, saying what is wrong.
Endpoint resolveAddress(const std::string& text, std::string_view key = "addr");

// The first radio that matches. Throws, with the cause and what to try.
Found chooseRadio(const Query& query, const OpenOptions& options);
std::unique_ptr<Radio> openRadio(const Found& radio, const OpenOptions& options);

}  // namespace shortwave
