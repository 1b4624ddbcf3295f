#include "devices/search/locator.hpp"

#include <algorithm>

#include "devices/search/prober.hpp"
#include "transport/base/errors.hpp"
#include "transport/base/log.hpp"
#include "transport/net/resolver.hpp"

namespace shortwave {

std::optional<Found> Locator::recognise(const std::vector<Found>& answers, bool anywhere) {
    Found& radio = *radio_;
    const std::set<Address> twins = registry_->twinsOf(radio);
    const bool firstLook = anywhere && std::exchange(radio.mayHaveTwin, false);
    std::vector<Found> candidates;
    for (const Found& answer : answers) {
        const Address address = answer.endpoint.address;
        if (answer.isSameRadioAs(radio)) return answer;
        if (answer.id() != radio.id() || twins.contains(address) || suspectedTwins_.contains(address)) continue;
        candidates.push_back(answer);
        if (!firstLook) continue;
        suspectedTwins_.insert(address);
        log::warning(
            "a radio with the MAC address of {} is at {}. It may be another one, so it is not used; to use it, open it "
            "with that addr=",
            radio.label(), address.text());
    }
    return candidates.size() == 1 && anywhere && !firstLook ? std::optional(candidates.front()) : std::nullopt;
}

std::optional<Found> Locator::ask(bool anywhere) {
    const Found& radio = *radio_;
    Prober prober(*loop_, protocolsFor(radio.protocol), radio.endpoint.port);
    // Whoever else a broadcast would disturb should be known, so that later ones can be rationed.
    Prober bystanders(*loop_, protocolsFor(""), 0);
    const auto seen = [&] { return recognise(prober.found(), false).has_value(); };
    const Duration window = replyWindow + radio.roundTrip * 5 / 4;

    if (radio.reach == Found::Reach::Directly) {
        prober.ask(radio.endpoint.address, Prober::Form::Harmless, radio.card);
        if (loop_->runUntil(seen, window)) return recognise(prober.found(), false);
        if (!anywhere && !anotherProtocolAnswers(*loop_, radio.protocol, radio.endpoint, window)) {
            prober.ask(radio.endpoint.address, Prober::Form::Literal, radio.card);
            prober.ask(radio.endpoint.address, Prober::Form::SidePort, radio.card);
        }
    }
    if (anywhere || radio.reach == Found::Reach::ByBroadcast) {
        for (const Interface& network : anywhere ? listInterfaces() : interfacesToward(radio)) {
            prober.broadcast(network, false);
            if (anywhere && protocolNamed(radio.protocol)->probeDisturbs) bystanders.broadcast(network, false);
        }
    }
    loop_->runFor(window);
    registry_->remember(bystanders.found());
    return recognise(prober.found(), anywhere);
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
    const bool wasAway = last_ != Last::Found;
    last_ = sighting ? Last::Found : (anywhere ? Last::MissedEverywhere : Last::MissedAtItsAddress);
    if (!sighting) return false;
    const bool moved = std::exchange(radio.endpoint, sighting->endpoint).address != radio.endpoint.address;
    radio.card = sighting->card;
    // A lost probe or a stall makes a measurement too long, and nothing makes one too short. A radio that has just come
    // back may well have missed the first probe.
    const Duration longest = wasAway ? radio.roundTrip : 2 * radio.roundTrip + 20ms;
    radio.roundTrip = moved ? sighting->roundTrip : std::min(sighting->roundTrip, longest);
    if (const auto problem = moved ? radio.subnetProblem() : std::nullopt) {
        log::warning("{} has moved: {}", radio.label(), *problem);
    } else if (moved) {
        log::info("{} has moved to {}", radio.label(), radio.addr());
    }
    radio.busy = sighting->busy;
    return true;
}

std::string explainSilence(const Found& radio) {
    if (radio.card.empty() && !localAddressToward(radio.endpoint.address))
        return "this computer has no route to " + radio.addr() + "; check its cable and its own address";
    // It has answered before, so a firewall is not to blame.
    return "nothing answers at " + radio.addr() + "; check its power and its cable";
}

void Locator::require(Occasion occasion) {
    if (refresh(occasion)) return;
    throw Unreachable(explainSilence(*radio_));
}

}  // namespace shortwave
