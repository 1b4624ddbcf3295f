#include "Soapy/device/slice.hpp"

#include "Soapy/device/names.hpp"
#include "transport/base/text.hpp"

namespace shortwave::soapy {
namespace {

using OnSlices = Option::OnSlices;

// Through SoapySDR, which counts its users and deletes it after the last.
Device* openWhole(Arguments radio, const Arguments& arguments) {
    for (const Option& option : optionTable()) {
        if (option.scope == Option::Scope::Open && arguments.contains(option.key))
            radio[option.key] = arguments.at(option.key);
    }
    return static_cast<Device*>(SoapySDR::Device::make(radio));
}

}  // namespace

Slice::Slice(const Arguments& radio, std::size_t receiver, const Arguments& arguments, std::function<void()> onClosing)
    : receiver_(receiver),
      onClosing_(std::move(onClosing)),
      whole_(openWhole(radio, arguments), &SoapySDR::Device::unmake),
      time_(std::make_shared<TimeBase>(*whole_->radio_)) {
    const Description& description = whole_->description_;
    if (receiver >= description.receivers()) {
        throw std::invalid_argument(fmt::format("slice={} is not valid for this radio: it must be from 0 to {}",
                                                receiver, description.receivers() - 1));
    }
    readArguments(own_, arguments, Option::Scope::Setting, &description);
    readArguments(own_, arguments, Option::Scope::Stream, &description);
    for (const auto& [key, value] : arguments) {
        const Option* const option = findOption(key, description);
        if (option != nullptr && option->scope == Option::Scope::Setting) Slice::writeSetting(key, value);
    }
    whole_->setSlice(receiver_, scalingOf(own_));
}

Slice::~Slice() {
    onClosing_();
    for (const Handle stream : streams_) whole_->closeStream(stream);
    whole_->setSlice(receiver_, std::nullopt);
}

SoapySDR::Kwargs Slice::getHardwareInfo() const {
    Kwargs info = whole_->getHardwareInfo();
    info["slice"] = std::to_string(receiver_);
    info["serial"] += "/" + info["slice"];
    return info;
}

// The transmit feedback would lift the receiver's protection while keyed.
Slice::Names Slice::listAntennas(int way, size_t channel) const {
    Names names = whole_->listAntennas(way, at(way, channel));
    std::erase(names, nameOf(Antenna::Dac));
    return names;
}

void Slice::setAntenna(int way, size_t channel, const std::string& name) {
    if (lowerCase(trim(name)) != lowerCase(nameOf(Antenna::Dac)))
        return whole_->setAntenna(way, at(way, channel), name);
    log::warning("a slice cannot listen to the transmitter; staying on {}", getAntenna(way, channel));
    flushOwnLog();
}

const Option* Slice::optionFor(const std::string& key) const {
    const Option* const option = findOption(key, whole_->description_);
    return option != nullptr && option->onSlices != OnSlices::Absent ? option : nullptr;
}

SoapySDR::ArgInfoList Slice::offered(SoapySDR::ArgInfoList list) const {
    std::erase_if(list, [this](const SoapySDR::ArgInfo& info) { return optionFor(info.key) == nullptr; });
    for (SoapySDR::ArgInfo& info : list) info.value = readSetting(info.key);
    return list;
}

void Slice::writeSetting(const std::string& key, const std::string& value) {
    const Option* const option = findOption(key, whole_->description_);
    // The whole device warns of a near miss, but its unlisted keys can transmit.
    if (option == nullptr && whole_->readAction(key)) return;
    if (option == nullptr || option->onSlices == OnSlices::Shared) return whole_->writeSetting(key, value);
    try {
        if (option->onSlices == OnSlices::Absent)
            throw std::invalid_argument("ignoring " + key + ", which a slice lacks");
        std::unique_lock lock(mutex_);
        option->write(own_, value, &whole_->description_);
        const Scaling scaling = scalingOf(own_);
        lock.unlock();
        whole_->setSlice(receiver_, scaling);
    } catch (const std::invalid_argument& problem) {
        log::error("{}", problem.what());
        flushOwnLog();
    }
}

std::string Slice::readSetting(const std::string& key) const {
    const Option* const option = optionFor(key);
    if (option == nullptr) return "";
    if (option->onSlices == OnSlices::Shared) return whole_->readSetting(key);
    const std::scoped_lock lock(mutex_);
    return option->read(own_);
}

Slice::Handle Slice::setupStream(int way, const std::string& format, const std::vector<size_t>& channels,
                                 const Kwargs& args) {
    if (way != SOAPY_SDR_RX) throw std::runtime_error("shortwave: a slice cannot transmit");
    if (!channels.empty() && channels != std::vector<size_t>{0})
        throw std::runtime_error("shortwave: a slice has only channel 0");
    Kwargs arguments = args;
    for (const SoapySDR::ArgInfo& info : getStreamArgsInfo(way, 0)) arguments.insert({info.key, info.value});
    const Handle stream = whole_->addStream(way, format, {receiver_}, arguments, time_);
    const std::scoped_lock lock(mutex_);
    return *streams_.insert(stream).first;
}

void Slice::closeStream(Handle stream) {
    std::unique_lock lock(mutex_);
    const bool ours = streams_.erase(stream) != 0;
    lock.unlock();
    if (ours) whole_->closeStream(stream);
}

}  // namespace shortwave::soapy
