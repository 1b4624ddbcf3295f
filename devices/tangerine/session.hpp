#pragma once

#include "devices/run/session.hpp"

namespace shortwave::tangerine {

std::unique_ptr<Session> openSession(SessionContext& context);

}  // namespace shortwave::tangerine
