#include "devices/hpsdr2/ddc_streams.hpp"

#include <algorithm>
#include <bit>

#include "devices/hpsdr2/warm_up.hpp"

namespace shortwave::hpsdr2 {
namespace {

// Well beyond the longest pause between two packets of a receiver. A Saturn's may wait 85 ms for a block to fill.
Duration quietTime(const Model& model) {
    return model.isFpga() ? 40ms : 110ms;
}

// The same in microphone packets, by the radio's own clock, since a stall on the way is silent too.
unsigned quietWitnesses(const Model& model) {
    return model.isFpga() ? 16 : 96;
}

constexpr unsigned mostIdleChecks = 12;

std::size_t lowestOf(ChannelSet channels) {
    return static_cast<std::size_t>(std::countr_zero(channels.to_ulong()));
}

}  // namespace

struct DdcStreams::Group {
    Route route;
    ChannelSet channels;
    double rate = 0;
    std::unique_ptr<Aligner> aligner;
    std::optional<WarmUp> warmUp;
    unsigned idleChecks = 0;
};

DdcStreams::DdcStreams(SessionContext& context, const Model& model)
    : context_(context),
      model_(model),
      consumers_(model.receivers),
      timelines_(model.receivers, Timeline(context.clock)),
      ddcs_(model.receivers) {}

DdcStreams::~DdcStreams() = default;

ChannelSet DdcStreams::tunable(const Route& route) const {
    return route.channels & ChannelSet((1ULL << model_.receivers) - 1);
}

std::size_t DdcStreams::pairsWanted() const {
    const Wanted& wanted = context_.wanted;
    if (wanted.settings.coherent) return wanted.settings.coherentPairs;
    // Only in a pair does a Hermes II give the transmit feedback.
    return model_.board == Board::HermesII && hpsdr::usesFeedback(wanted) ? 1 : 0;
}

ChannelSet DdcStreams::ddcsFor(ChannelSet channels) const {
    for (std::size_t odd = 1; plan_.inPair(odd); odd += 2) {
        if (channels[odd]) channels.set(odd - 1).reset(odd);
    }
    return channels;
}

double DdcStreams::rateFor(ChannelSet channels) const {
    const std::size_t carrier = plan_.carrierOf(lowestOf(channels));
    return context_.wanted.tuning.receivers[context_.wanted.uses(carrier) ? carrier : lowestOf(channels)].hardwareRate;
}

bool DdcStreams::hasGroup(const Route& route) const {
    return std::any_of(groups_.begin(), groups_.end(), [&](const auto& group) { return group->route == route; });
}

void DdcStreams::restart() {
    groups_.clear();
    plan_ = {.pairs = pairsWanted()};
    plan_.rates.fill(std::max(model_.lowestRate, 48000.0));
    if (!context_.wanted.slices.empty()) plan_.rates[0] = context_.wanted.tuning.receivers[0].hardwareRate;
    for (Ddc& ddc : ddcs_) {
        ddc.nextNumber = 0;
        ddc.usedInThisRun = false;
        ddc.quietAtWitnesses = 0;
        // A Saturn may count on, and begins with whatever its FIFO holds.
        model_.isFpga() ? ddc.oldRun.end() : noteActive(ddc);
    }
    anythingCame_ = false;
    model_.isFpga() ? admit() : rewire();
}

void DdcStreams::noteActive(Ddc& ddc) const {
    ddc.lastActive = Clock::now();
    ddc.quietAtWitnesses = witnesses_ + quietWitnesses(model_);
}

bool DdcStreams::retire() {
    const std::vector<Route>& routes = context_.wanted.routes;
    const auto retireIf = [&](const auto& condition) {
        std::erase_if(groups_, [&](const auto& group) {
            if (condition(*group)) group->aligner->flush();
            return condition(*group);
        });
    };
    retireIf([&](const Group& group) {
        return std::find(routes.begin(), routes.end(), group.route) == routes.end() ||
               rateFor(group.channels) != group.rate;
    });

    ChannelSet disturbed;
    ChannelSet needed;
    for (const Route& route : routes) {
        const ChannelSet ddcs = ddcsFor(tunable(route));
        needed |= ddcs;
        if (ddcs.none() || hasGroup(route)) continue;
        // A receiver that is running already cannot be aligned with others.
        if (ddcs.count() > 1) disturbed |= ddcs;
        // Changing the first receiver's rate makes an FPGA board restart the second, with no gap in its numbers.
        if (ddcs[0] && model_.isFpga() && rateFor(tunable(route)) != plan_.rates[0]) disturbed.set(0).set(1);
    }
    retireIf([&](const Group& group) { return (ddcsFor(group.channels) & disturbed).any(); });

    const ChannelSet before = plan_.enabled;
    rewire();
    bool mustWait = false;
    for (std::size_t ddc = 0; ddc < ddcs_.size(); ++ddc) {
        Ddc& state = ddcs_[ddc];
        if (before[ddc]) {
            noteActive(state);
            state.usedInThisRun = true;
        }
        mustWait = mustWait || (needed[ddc] && !plan_.enabled[ddc] && !isQuiet(state));
    }
    return mustWait;
}

bool DdcStreams::begun() const {
    for (std::size_t ddc = 0; ddc < ddcs_.size(); ++ddc) {
        if (!plan_.enabled[ddc] && ddcs_[ddc].awaited) return false;
    }
    return true;
}

bool DdcStreams::isQuiet(const Ddc& ddc) const {
    return Clock::now() - ddc.lastActive >= quietTime(model_) && witnesses_ >= ddc.quietAtWitnesses;
}

void DdcStreams::witness(FromPort port) {
    // For a radio with no microphone, two status packets do.
    if (port == FromPort::Status) witnesses_ += quietWitnesses(model_) / 2;
    if (port == FromPort::Microphone) ++witnesses_;
}

bool DdcStreams::quiet() const {
    for (std::size_t ddc = 0; ddc < ddcs_.size(); ++ddc) {
        if (!plan_.enabled[ddc] && !isQuiet(ddcs_[ddc])) return false;
    }
    return true;
}

void DdcStreams::admit() {
    const ChannelSet before = plan_.enabled;
    for (const Route& route : context_.wanted.routes) {
        if (tunable(route).any() && !hasGroup(route)) addGroup(route);
    }
    rewire();
    for (std::size_t ddc = 0; ddc < ddcs_.size(); ++ddc) {
        if (before[ddc]) continue;
        Ddc& state = ddcs_[ddc];
        state.awaited = plan_.enabled[ddc];
        state.swapped = plan_.inPair(ddc) && state.awaited && !model_.isFpga() ? std::nullopt : std::optional(false);
        state.packetsJudged = 0;
    }
    plan_.tunedAlike = beingMeasured();
}

ChannelSet DdcStreams::pairsBeingJudged() const {
    ChannelSet channels;
    for (std::size_t ddc = 0; plan_.inPair(ddc); ++ddc)
        channels[ddc] = !ddcs_[plan_.carrierOf(ddc)].swapped.has_value();
    return channels;
}

ChannelSet DdcStreams::beingMeasured() const {
    ChannelSet channels = pairsBeingJudged();
    for (const auto& group : groups_) {
        if (group->warmUp && group->warmUp->measuring()) channels |= group->channels | ddcsFor(group->channels);
    }
    return channels;
}

void DdcStreams::addGroup(const Route& route) {
    Group& group =
        *groups_.emplace_back(std::make_unique<Group>(Group{route, tunable(route), rateFor(tunable(route))}));
    std::vector<Aligner::Channel> lanes;
    for (std::size_t channel = 0; channel < model_.receivers; ++channel) {
        if (!group.channels[channel]) continue;
        const bool inPair = plan_.inPair(channel);
        const std::size_t carrier = plan_.carrierOf(channel);
        const Ddc& ddc = ddcs_[carrier];
        lanes.push_back({channel, model_.isFpga() ? std::optional(ddc.nextNumber) : std::nullopt,
                         inPair ? ddcSamples / 2 : ddcSamples,
                         model_.isFpga() && ddc.usedInThisRun && ddcsFor(group.channels).count() > 1});
        plan_.rates.at(channel) = group.rate;
        if (inPair) plan_.rates.at(carrier) = plan_.rates.at(carrier + 1) = group.rate;
    }
    Timeline& timeline = timelines_[lowestOf(group.channels)];
    timeline.restart(group.rate, static_cast<double>(sequenceModulus * lanes.front().samplesPerPacket));
    group.aligner = std::make_unique<Aligner>(lanes, [this, &group, &timeline](SampleBlock& block, std::int64_t index) {
        group.idleChecks = 0;
        if (group.warmUp && !group.warmUp->over())
            return group.warmUp->take(block, index, (pairsBeingJudged() & group.channels).none());
        const SampleTime before = std::exchange(block.time, timeline.place(index, block.count, false));
        // Numbers that have leapt no longer bear out a measured skew.
        if (group.warmUp && group.aligner->lanes() > 1 && timeline.followsLoss() && !before.sameRun(block.time))
            return group.aligner->giveUp();
        lost_ = lost_ || timeline.followsLoss();
        context_.deliver(block);
    });
    if (!model_.isFpga()) group.warmUp.emplace(*group.aligner, timeline, group.rate, context_.found.roundTrip);
}

void DdcStreams::rewire() {
    plan_.enabled.reset();
    std::fill(consumers_.begin(), consumers_.end(), Consumer{});
    for (const auto& group : groups_) {
        plan_.enabled |= ddcsFor(group->channels);
        std::size_t lane = 0;
        for (std::size_t channel = 0; channel < model_.receivers; ++channel) {
            if (group->channels[channel]) consumers_[channel] = {group->aligner.get(), lane++};
        }
    }
}

DdcStreams::Traffic DdcStreams::traffic() const {
    Traffic traffic;
    for (std::size_t ddc = 0; ddc < ddcs_.size(); ++ddc) {
        if (!plan_.enabled[ddc]) continue;
        const double packets = plan_.rates.at(ddc) * (plan_.inPair(ddc) ? 2 : 1) / ddcSamples;
        traffic = {traffic.packetsPerSecond + packets, std::max(traffic.ofBusiestReceiver, packets)};
    }
    return traffic;
}

bool DdcStreams::accept(std::size_t ddc, ByteView packet) {
    const auto samples = decodeDdc(packet);
    if (!samples || ddc >= ddcs_.size()) return false;
    const std::uint32_t number = sequenceOf(packet);
    Ddc& state = ddcs_[ddc];
    anythingCame_ = true;
    // Only a common start relates one receiver's numbers to another's. If the stop was lost, check() asks for another.
    const bool joined = consumers_[ddc].aligner != nullptr && consumers_[ddc].aligner->lanes() > 1;
    if (joined ? state.oldRun.lastsTo(number) : state.oldRun.includes(number)) return true;
    // A stray or a late packet must not move the count.
    const bool inOrder = number == std::exchange(state.latestNumber, number) + 1 && state.nextNumber - number > 64;
    if (inOrder || number - state.nextNumber < 3) state.nextNumber = number + 1;
    heardInBatch_.set(ddc);
    state.awaited = false;
    state.quietAtWitnesses = witnesses_ + quietWitnesses(model_);
    if (plan_.inPair(ddc)) {
        if (ddc % 2 == 0) splitPair(ddc, number, *samples);
    } else if (const Consumer consumer = consumers_[ddc]; consumer.aligner != nullptr) {
        consumer.aligner->push(consumer.lane, number, *samples, Aligner::Lifetime::ThisBatch);
    }
    return true;
}

void DdcStreams::judgePair(std::size_t even, ByteView samples) {
    Ddc& pair = ddcs_[even];
    // The first packet holds old samples.
    if (pair.packetsJudged++ != 0) pair.swapped = pairIsSwapped(samples);
    const Duration spent =
        durationOf(pair.packetsJudged * static_cast<std::int64_t>(ddcSamples / 2), plan_.rates.at(even));
    if (pair.swapped.has_value() || spent < longestMeasuring) return;
    pair.swapped = false;
    // A stream of several channels says so itself.
    if (beingMeasured().none()) warnOfSkew();
}

void DdcStreams::splitPair(std::size_t even, std::uint32_t number, ByteView samples) {
    if (!ddcs_[even].swapped.has_value()) judgePair(even, samples);
    const std::size_t swap = ddcs_[even].swapped.value_or(false) ? 1 : 0;
    constexpr std::size_t size = sizeOf(WireFormat::Big24);
    std::array<Byte, ddcPayloadBytes / 2> half{};
    for (std::size_t channel = 0; channel < 2; ++channel) {
        const Consumer consumer = consumers_[even + channel];
        if (consumer.aligner == nullptr) continue;
        for (std::size_t i = 0; i < ddcSamples / 2; ++i)
            std::copy_n(&samples[(2 * i + (channel ^ swap)) * size], size, &half[i * size]);
        consumer.aligner->push(consumer.lane, number, half, Aligner::Lifetime::ThisCall);
    }
}

void DdcStreams::endBatch() {
    for (const auto& group : groups_) group->aligner->endBatch();
}

bool DdcStreams::catchUp() {
    const ChannelSet heard = std::exchange(heardInBatch_, {});
    for (std::size_t ddc = 0; ddc < ddcs_.size() && (heard & ~plan_.enabled).any(); ++ddc) {
        if (heard[ddc]) ddcs_[ddc].lastActive = Clock::now();
    }
    for (const auto& group : groups_) {
        timelines_[lowestOf(group->channels)].catchUp();
        if (group->aligner->broken()) context_.requestRestart();
        const bool retuned = (plan_.tunedAlike & (group->channels | ddcsFor(group->channels))).none();
        if (group->warmUp) group->warmUp->advance(retuned, context_.clock.now());
    }
    plan_.tunedAlike = beingMeasured();
    return std::exchange(lost_, false);
}

void DdcStreams::flush() {
    for (const auto& group : groups_) group->aligner->flush();
}

DdcStreams::Health DdcStreams::check() {
    bool stalled = false;
    for (const auto& group : groups_)
        stalled =
            ++group->idleChecks > mostIdleChecks + static_cast<unsigned>(context_.found.roundTrip / 100ms) || stalled;
    if (!stalled) return Health::Flowing;
    return anythingCame_ ? Health::NeedsRestart : Health::NothingEverCame;
}

}  // namespace shortwave::hpsdr2
