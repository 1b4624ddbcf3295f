#pragma once

#include <string>

namespace shortwave::util {

// Tries a radio out, without ever transmitting, and prints what it finds. False if something failed.
bool checkRadio(const std::string& arguments, bool asJson);

}  // namespace shortwave::util
