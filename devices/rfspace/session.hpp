#pragma once

#include "devices/run/session.hpp"

namespace shortwave::rfspace {

std::unique_ptr<Session> openSession(SessionContext& context);

}  // namespace shortwave::rfspace
