#include "devices/search/locator.hpp"

#include <algorithm>

#include "devices/search/prober.hpp"
#include "transport/base/errors.hpp"

namespace shortwave {

std::optional<Found> Locator::ask(bool anywhere) {
    const Found& radio = *radio_;
    Prober prober(*loop_, protocolsFor(radio.protocol), radio.endpoint.port);
    // Whoever else a broadcast would disturb should be known, so that later ones can be rationed.
    Prober bystanders(*loop_, protocolsFor(""), 0);
    const auto seen = [&] { return prober.find(radio.id()) != nullptr; };

    if (radio.reach == Found::Reach::Directly) {
        prober.ask(radio.endpoint.address, Prober::Form::Harmless);
        if (loop_->runUntil(seen, replyWindow)) return *prober.find(radio.id());
        if (!anywhere && !anotherProtocolAnswers(*loop_, radio.protocol, radio.endpoint)) {
            prober.ask(radio.endpoint.address, Prober::Form::Literal);
            prober.ask(radio.endpoint.address, Prober::Form::SidePort);
        }
    }
    if (anywhere || radio.reach == Found::Reach::ByBroadcast) {
        for (const Interface& network : anywhere ? listInterfaces() : interfacesToward(radio.endpoint.address)) {
            prober.broadcast(network, false);
            if (anywhere && protocolNamed(radio.protocol)->probeDisturbs) bystanders.broadcast(network, false);
        }
    }
    loop_->runFor(replyWindow);
    registry_->remember(bystanders.found());
    return seen() ? std::optional(*prober.find(radio.id())) : std::nullopt;
}

bool Locator::refresh(Occasion occasion) {
    // A broadcast costs a fragile radio of ours a gap, so beside one it is rare.
    constexpr Duration pauseBesideFragile = 10s;
    Found& radio = *radio_;
    if (radio.reach == Found::Reach::NotAtAll) return true;
    if (last_ == Last::Found) awaySince_ = Clock::now();

    const auto networks = protocolNamed(radio.protocol)->probeDisturbs ? listInterfaces() : std::vector<Interface>{};
    const bool disturbing =
        std::ranges::any_of(networks, [&](const Interface& network) { return registry_->mustSpare(network); });
    // Other hosts' radios are spared too, once this one has stayed away for a while.
    const auto hasBystanders = [&](const Interface& network) {
        return std::ranges::any_of(registry_->on(network),
                                   [&](const Found& other) { return other.fragile && other.id() != radio.id(); });
    };
    const bool pestering =
        Clock::now() - awaySince_ > pauseBesideFragile && std::ranges::any_of(networks, hasBystanders);
    const bool mayBroadcast = !(disturbing || pestering) || Clock::now() - lastBroadcast_ > pauseBesideFragile;
    const bool needsBroadcast = radio.reach == Found::Reach::ByBroadcast;
    if (needsBroadcast && disturbing && occasion == Occasion::Start && !radio.busy) return true;
    if (needsBroadcast && !mayBroadcast) return false;

    // A radio that is known only by its address cannot be followed.
    const bool anywhere = mayBroadcast && last_ == Last::MissedAtItsAddress && radio.serial != radio.addr();
    if (anywhere || needsBroadcast) lastBroadcast_ = Clock::now();
    const auto sighting = ask(anywhere);
    last_ = sighting ? Last::Found : (anywhere ? Last::MissedEverywhere : Last::MissedAtItsAddress);
    if (!sighting) return false;
    radio.endpoint = sighting->endpoint;
    radio.busy = sighting->busy;
    return true;
}

void Locator::require(Occasion occasion) {
    if (refresh(occasion)) return;
    throw Unreachable("nothing answers at " + radio_->addr() + "; check its power, its cable and the firewall");
}

}  // namespace shortwave
