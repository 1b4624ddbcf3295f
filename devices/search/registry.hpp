#pragma once

#include <functional>
#include <mutex>
#include <set>
#include <vector>

#include "devices/search/found.hpp"
#include "transport/base/pinned.hpp"
#include "transport/base/time.hpp"
#include "transport/os/interfaces.hpp"

namespace shortwave {

inline bool isOn(const Found& radio, const Interface& network) {
    return !radio.onUsb() &&
           (radio.card.empty() ? network.contains(radio.endpoint.address) : network.card() == radio.card);
}

// The one record of which radios this process has heard and has open, so that it runs each once and a search need not
// disturb them. Any thread may call anything.
class Registry : Pinned {
public:
    static Registry& ofThisProcess();

    // Marks a radio as open.
    class Claim : Pinned {
    public:
        // Throws Refused if it is open already.
        Claim(Registry& registry, const Found& radio);
        ~Claim();
        void update(const Found& radio, bool streaming);

    private:
        Registry& registry_;
        Found radio_;
    };

    // A network that has just been searched in full holds these radios and no others, but for those in use.
    void remember(const std::vector<Found>& radios, std::span<const Interface> searched = {});
    // Has searches treat a radio as fragile and streaming for a while, open or not.
    void spare(const Found& radio, Duration period);

    // The addresses of the radios with the same serial that have been seen beside this one.
    std::set<Address> twinsOf(const Found& radio);
    // Open here, or being spared.
    std::vector<Found> inUse();
    std::vector<Found> heardWithin(Duration age);
    std::vector<Found> on(const Interface& network);
    bool mustSpare(const Interface& network);
    bool mustSpare(Address address) { return mustSpare(Interface{"", address, everyHost}); }

private:
    enum class Use { None, Open, Streaming };
    struct Entry {
        Found radio;
        Use use = Use::None;
        Clock::time_point heard{};
        Clock::time_point sparedUntil{};
        std::set<Address> twins{};

        [[nodiscard]] bool spared() const {
            return (radio.fragile && use == Use::Streaming) || Clock::now() < sparedUntil;
        }
        [[nodiscard]] bool inUse() const { return use != Use::None || spared(); }
        [[nodiscard]] bool isOn(const Interface& network) const { return shortwave::isOn(radio, network); }
    };

    Entry& entryOf(const Found& radio);
    // Among those that are known to be there at this moment.
    void noteTwins(const std::function<bool(const Entry&)>& present);
    std::vector<Found> recall(const std::function<bool(const Entry&)>& wanted);

    std::mutex mutex_;
    std::vector<Entry> entries_;
};

}  // namespace shortwave
