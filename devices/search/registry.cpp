#include "devices/search/registry.hpp"

#include <algorithm>

#include "transport/base/errors.hpp"
#include "transport/os/process.hpp"

namespace shortwave {

Registry& Registry::ofThisProcess() {
    return processWide<Registry>();
}

// A radio that is open has the entry at its place, whatever it is called.
Registry::Entry& Registry::entryOf(const Found& radio) {
    // A flood of replies must not grow the memory for ever.
    constexpr std::size_t mostRemembered = 1024;
    auto entry = std::ranges::find_if(
        entries_, [&](const Entry& known) { return known.use != Use::None && known.radio.place() == radio.place(); });
    if (entry == entries_.end())
        entry = std::ranges::find_if(
            entries_, [&](const Entry& known) { return known.use == Use::None && known.radio.isSameRadioAs(radio); });
    if (entry != entries_.end()) return *entry;
    if (entries_.size() >= mostRemembered) std::erase_if(entries_, [](const Entry& known) { return !known.inUse(); });
    return entries_.emplace_back(Entry{radio});
}

void Registry::noteTwins(const std::function<bool(const Entry&)>& present) {
    for (Entry& one : entries_) {
        if (!present(one)) continue;
        for (const Entry& other : entries_) {
            if (present(other) && one.radio.id() == other.radio.id() && !one.radio.isSameRadioAs(other.radio))
                one.twins.insert(other.radio.endpoint.address);
        }
    }
}

std::set<Address> Registry::twinsOf(const Found& radio) {
    const std::scoped_lock lock(mutex_);
    return entryOf(radio).twins;
}

std::vector<Found> Registry::recall(const std::function<bool(const Entry&)>& wanted) {
    const std::scoped_lock lock(mutex_);
    std::vector<Found> radios;
    for (const Entry& known : entries_) {
        if (wanted(known)) radios.push_back(known.radio);
    }
    return radios;
}

Registry::Claim::Claim(Registry& registry, const Found& radio) : registry_(registry), radio_(radio) {
    const std::scoped_lock lock(registry.mutex_);
    Entry& entry = registry.entryOf(radio);
    if (entry.use != Use::None) throw Refused(radio.label() + " is already open in this program");
    entry.radio = radio;
    entry.use = Use::Open;
}

Registry::Claim::~Claim() {
    const std::scoped_lock lock(registry_.mutex_);
    Entry& entry = registry_.entryOf(radio_);
    entry.use = Use::None;
    entry.heard = {};
}

void Registry::Claim::update(const Found& radio, bool streaming) {
    const std::scoped_lock lock(registry_.mutex_);
    Entry& entry = registry_.entryOf(radio_);
    entry.radio.endpoint = radio_.endpoint = radio.endpoint;
    entry.radio.card = radio_.card = radio.card;
    entry.radio.roundTrip = radio.roundTrip;
    entry.use = streaming ? Use::Streaming : Use::Open;
    registry_.noteTwins([](const Entry& known) { return known.use == Use::Streaming; });
}

void Registry::remember(const std::vector<Found>& radios, std::span<const Interface> searched) {
    const std::scoped_lock lock(mutex_);
    for (const Interface& network : searched)
        std::erase_if(entries_, [&](const Entry& known) { return !known.inUse() && known.isOn(network); });
    const auto now = Clock::now();
    for (const Found& radio : radios) {
        Entry& entry = entryOf(radio);
        if (entry.use == Use::None) entry.radio = radio;
        entry.heard = now;
    }
    noteTwins([&](const Entry& known) { return known.heard == now || known.use == Use::Streaming; });
}

void Registry::spare(const Found& radio, Duration period) {
    const std::scoped_lock lock(mutex_);
    entryOf(radio).sparedUntil = Clock::now() + period;
}

std::vector<Found> Registry::inUse() {
    return recall(&Entry::inUse);
}

std::vector<Found> Registry::heardWithin(Duration age) {
    return recall(
        [&](const Entry& known) { return known.heard != Clock::time_point{} && Clock::now() - known.heard < age; });
}

std::vector<Found> Registry::on(const Interface& network) {
    return recall([&](const Entry& known) { return known.isOn(network); });
}

bool Registry::mustSpare(const Interface& network) {
    return !recall([&](const Entry& known) { return known.spared() && known.isOn(network); }).empty();
}

}  // namespace shortwave
