// Hardware time and its source.

#include "Soapy/device/device.hpp"
#include "Soapy/streams/stream.hpp"
#include "transport/base/text.hpp"

namespace shortwave::soapy {
namespace {

constexpr const char* internalTime = "internal";
constexpr const char* hostTime = "host";

}  // namespace

bool Device::hasHardwareTime(const std::string& what) const {
    return what.empty();
}

void Device::anchorIfIdle(TimeBase& time) const {
    const auto runs = [&](const auto& stream) { return stream->active && stream->shape.time.get() == &time; };
    if (std::ranges::none_of(streams_, runs)) time.anchor();
}

long long Device::readTime(TimeBase& time, const std::string& /*what*/) const {
    if (time.followsHost()) {
        const Lock lock = lockControls();
        anchorIfIdle(time);
    }
    return time.now();
}

void Device::setHardwareTime(long long timeNs, const std::string& what) {
    if (what.empty()) time_->set(timeNs);
}

Device::Names Device::listTimeSources() const {
    return {internalTime, hostTime};
}

void Device::chooseSource(TimeBase& time, const std::string& source) {
    const Lock lock = lockControls();
    const std::string typed = lowerCase(trim(source));
    if (typed == internalTime || typed == hostTime) return time.followHost(typed == hostTime);
    if (!typed.empty())
        controls_.warnOnce("time " + source,
                           fmt::format("there is no time source '{}', only {}", source, join(listTimeSources())));
}

std::string Device::sourceOf(const TimeBase& time) {
    return time.followsHost() ? hostTime : internalTime;
}

}  // namespace shortwave::soapy
