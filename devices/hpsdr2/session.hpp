#pragma once

#include "devices/run/session.hpp"

namespace shortwave::hpsdr2 {

std::unique_ptr<Session> openSession(SessionContext& context);

}  // namespace shortwave::hpsdr2
