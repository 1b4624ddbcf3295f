#include "devices/search/locator.hpp"

#include <algorithm>

#include "devices/search/known_radios.hpp"
#include "devices/search/protocol.hpp"
#include "devices/search/search.hpp"

namespace shortwave {

bool Locator::refresh(Session::Occasion occasion) {
    // A broadcast costs a fragile radio of ours a gap, so beside one it is rare.
    constexpr Duration pauseBesideFragile = 10s;
    Found& radio = context_->found;
    if (radio.reach == Found::Reach::NotAtAll) return true;

    const auto networks = listInterfaces();
    const bool disturbing = protocolNamed(radio.protocol)->probeDisturbs &&
                            std::any_of(networks.begin(), networks.end(),
                                        [](const Interface& network) { return KnownRadios::mustSpare(network); });
    // Other hosts' radios are spared too, once this one has stayed away for a while.
    const auto hasBystanders = [&](const Interface& network) {
        const auto known = KnownRadios::on(network);
        return std::any_of(known.begin(), known.end(),
                           [&](const Found& other) { return other.fragile && !other.isSame(radio); });
    };
    if (!missedLastTime_) awaySince_ = Clock::now();
    const bool pestering = protocolNamed(radio.protocol)->probeDisturbs &&
                           Clock::now() - awaySince_ > pauseBesideFragile &&
                           std::any_of(networks.begin(), networks.end(), hasBystanders);
    const bool mayBroadcast = !(disturbing || pestering) || Clock::now() - lastBroadcast_ > pauseBesideFragile;
    const bool needsBroadcast = radio.reach == Found::Reach::ByBroadcast;
    if (needsBroadcast && disturbing && occasion == Session::Occasion::Start && !radio.busy) return true;
    if (needsBroadcast && !mayBroadcast) return false;

    // Attempts alternate between the old address, in every form, and every interface. A radio that is known only
    // by its address cannot be followed.
    const bool anywhere = mayBroadcast && missedLastTime_ && !lookedEverywhere_ && radio.serial != radio.addr();
    lookedEverywhere_ = anywhere;
    if (anywhere || needsBroadcast) lastBroadcast_ = Clock::now();
    const auto sighting = locate(context_->loop, radio, anywhere);
    missedLastTime_ = !sighting;
    if (!sighting) return false;
    radio.endpoint = sighting->endpoint;
    radio.busy = sighting->busy;
    return true;
}

void Locator::require(Session::Occasion occasion) {
    if (refresh(occasion)) return;
    throw Unreachable("nothing answers at " + context_->found.addr() + "; check its power, its cable and the firewall");
}

}  // namespace shortwave
