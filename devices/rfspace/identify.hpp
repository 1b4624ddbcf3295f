#pragma once

#include "devices/rfspace/conversation.hpp"
#include "devices/rfspace/models.hpp"

// Questions that change nothing on the radio. All throw like Conversation.
namespace shortwave::rfspace {

// Empty if it will not say.
std::string askText(Conversation& radio, Item item);
bool isInBootLoader(Conversation& radio);
bool reportsProgrammingError(Conversation& radio);
// Throws std::invalid_argument if `options` do not fit it.
Unit identify(Conversation& radio, const OpenOptions& options);

}  // namespace shortwave::rfspace
