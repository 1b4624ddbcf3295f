#include "devices/hpsdr2/models.hpp"

#include "devices/model_table.hpp"

namespace shortwave::hpsdr2 {
namespace {

using enum hpsdr::FilterBoard;

// The first row with an id is the one that a radio gets by itself.
constexpr std::array modelTable{
    Model{"atlas", "Atlas", 0, Board::Atlas, 2, 1, HighPass, hpsdr::anan100Coupler, {}, 32, 384000},
    Model{"hermes", "Hermes", 1, Board::Hermes, 2, 1, HighPass, hpsdr::anan10Coupler},
    Model{"anan100", "ANAN-100", 1, Board::Hermes, 2, 1, HighPass, hpsdr::anan100Coupler},
    Model{"anan10e", "ANAN-10E", 2, Board::HermesII, 2, 1, HighPass, hpsdr::anan10Coupler, {}, 4},
    Model{"anan100b", "ANAN-100B", 2, Board::HermesII, 2, 1, HighPass, hpsdr::anan100Coupler, {}, 4},
    Model{"angelia", "Angelia", 3, Board::Hermes, 4, 2, HighPass, hpsdr::anan100Coupler},
    Model{"orion", "Orion", 4, Board::Orion, 4, 2, HighPass, hpsdr::anan200Coupler},
    Model{"orion2", "Orion MkII", 5, Board::Orion, 4, 2, BandPass, hpsdr::anan7000Coupler, {340, 88}},
    Model{"anan7000", "ANAN-7000DLE", 5, Board::Orion, 4, 2, BandPass, hpsdr::anan7000Coupler, {340, 88}},
    Model{"anan8000", "ANAN-8000DLE", 5, Board::Orion, 4, 2, BandPass, hpsdr::anan8000Coupler, {360, 120}},
    Model{"saturn", "Saturn", 10, Board::Saturn, 10, 2, BandPass, hpsdr::anan7000Coupler, {0, 66.23}},
    Model{"g2e", "ANAN-G2E", 20, Board::Orion, 2, 1, BandPass, hpsdr::anan7000Coupler},
    Model{.name = "generic",
          .product = "openHPSDR radio",
          .id = 255,
          .board = Board::Unknown,
          .receivers = 1,
          .widebandPackets = 0,
          .transmits = false},
};

constexpr std::array<double, 6> allRates{48000, 96000, 192000, 384000, 768000, 1536000};

void adoptSelfDescription(Model& model, const SelfDescription& self) {
    model.self = self;
    if (self.clock >= 1e6) model.clock = self.clock;
    model.highestFrequency = model.clock / 2;
    model.converters = std::clamp(self.converters, 1U, 2U);
    model.filters = self.alex ? HighPass : None;
    model.widebandPackets = self.wideband ? 32 : 0;
    model.transmits = self.transmitter;
    const auto usable = [&](double rate) { return rate >= self.lowestRate && rate <= self.highestRate; };
    if (std::none_of(allRates.begin(), allRates.end(), usable)) return;
    model.lowestRate = self.lowestRate;
    model.highestRate = self.highestRate;
}

void adoptIdentity(Model& model, const Identity& identity) {
    // A Saturn announces four receivers and serves ten.
    if (identity.ddcs != 0 && model.board != Board::Saturn) model.receivers = identity.ddcs;
    model.phaseWords = identity.phaseWords;
    model.obeysPaSwitch = identity.protocolVersion >= 43;
    if (identity.self) adoptSelfDescription(model, *identity.self);
    const auto mercuries = std::ranges::count_if(identity.mercuries, [](unsigned version) { return version != 0; });
    if (model.board == Board::Atlas && mercuries != 0) {
        model.converters = static_cast<std::size_t>(mercuries);
        model.transmits = identity.penelope != 0;
    }
    const bool skimmerBuild = identity.board <= 1 && identity.ddcs >= 8;
    if (!skimmerBuild) return;
    model.lowestRate = model.highestRate = 192000;
    model.highestFrequency = 30e6;
    model.transmits = false;
}

GainElement attenuatorOf(const Model& model) {
    if (model.board == Board::Atlas) return hpsdr::mercuryPad();
    return model.self && !model.self->attenuator ? hpsdr::fixedGain() : hpsdr::stepAttenuator();
}

void describeTransmitSide(Description& radio, const Model& model, bool hasCodec) {
    // An FPGA's queue holds 21 ms, and drops what does not fit. With a Saturn the surplus waits in its socket.
    const QueueLead lead = model.isFpga() ? QueueLead{17ms, 19ms} : QueueLead{60ms, 100ms};
    std::optional<unsigned> inhibitLine;
    if (model.board != Board::Atlas && model.board != Board::Unknown)
        inhibitLine = model.id == 5 || model.id == 10 ? 1 : 0;
    hpsdr::describeTransmitter(radio,
                               {transmitRate, model.filters, model.coupler, lead, model.obeysPaSwitch, inhibitLine});
    hpsdr::describePanel(radio, hasCodec);
    if (model.board == Board::Orion || model.board == Board::Saturn) radio.features.insert(Feature::MicrophoneJack);
    if (model.board == Board::Saturn) radio.features.insert(Feature::Xlr);
    if (model.id == 5 || model.id == 10) radio.features.insert(Feature::SpeakerMute);
    if (hasCodec) radio.features.insert(Feature::LineGain);
    if (model.board == Board::Unknown) return;
    radio.features.insert({Feature::HostKey, Feature::HostPaddles});
    radio.sensors.insert(Sensor::ExciterPower);
    if (radio.receivers() < 2 || model.board == Board::Atlas) return;
    radio.antennas[1].push_back(Antenna::Dac);
    radio.features.insert(Feature::Feedback);
}

void describeAuxiliaries(Description& radio, const Model& model, bool hasCodec) {
    if (model.widebandPackets != 0) radio.aux.push_back({AuxChannel::Kind::Wideband, model.clock});
    if (model.board == Board::Saturn) radio.aux.push_back({AuxChannel::Kind::Wideband, model.clock, Input::Second});
    if (hasCodec) radio.aux.push_back({AuxChannel::Kind::Microphone, audioRate});
    radio.oneWidebandAtATime = model.isFpga();
    // Last, since programs know the others by their numbers.
    if (model.converters > 1 && (model.board == Board::Hermes || model.board == Board::Orion))
        radio.aux.push_back({AuxChannel::Kind::Wideband, model.clock, Input::Second});
    radio.speaker = hasCodec;
}

}  // namespace

std::span<const Model> models() {
    return modelTable;
}

const Model& rowFor(const Identity& identity) {
    const unsigned id = identity.board == 11 ? 10 : identity.board;
    return *std::find_if(modelTable.begin(), modelTable.end() - 1, [&](const Model& row) { return row.id == id; });
}

Model chooseModel(const std::optional<Identity>& identity, const OpenOptions& options) {
    Model model = identity && options.model.empty() ? rowFor(*identity) : modelNamed(models(), options.model);
    if (identity) adoptIdentity(model, *identity);
    model.obeysPaSwitch = model.obeysPaSwitch || model.board == Board::Saturn;
    model.receivers = options.receiverCount(model.receivers, mostReceivers);
    return model;
}

Description describe(const Model& model, const OpenOptions& options) {
    const bool known = model.board != Board::Unknown;
    const SelfDescription self = model.self.value_or(
        SelfDescription{.dither = known, .randomizer = known, .ratePerDdc = true, .pairs = known, .codec = known});
    Description radio;
    radio.model = model.name;
    radio.info["product"] = model.product;
    radio.clockRate = model.clock;
    radio.bands = {{0, model.highestFrequency}};
    std::copy_if(allRates.begin(), allRates.end(), std::back_inserter(radio.rates),
                 [&](double rate) { return rate >= model.lowestRate && rate <= model.highestRate; });
    radio.initialRate = radio.rates.front();
    radio.ratePerChannel = self.ratePerDdc;
    // The first receiver's rate restarts the second.
    if (model.isFpga() && model.receivers > 1) radio.slicedRate = 384000;
    hpsdr::describeReceivers(radio, model.receivers, model.converters, model.filters, attenuatorOf(model));
    for (auto& antennas : radio.antennas) {
        if (model.name == "anan8000")
            std::erase_if(antennas,
                          [](Antenna antenna) { return antenna == Antenna::Ext1 || antenna == Antenna::Xvtr; });
    }
    if (self.dither) radio.features.insert(Feature::Dither);
    if (self.randomizer) radio.features.insert(Feature::Randomizer);
    // Pairing on a Hermes II always connects the second receiver to the transmitter.
    if (self.pairs && model.receivers > 1 && model.board != Board::HermesII) radio.features.insert(Feature::Coherent);
    if (model.board == Board::Saturn && model.receivers >= 8) radio.features.insert(Feature::CoherentPairs);
    if (known && model.board != Board::HermesII) radio.features.insert(Feature::WidebandPeriod);
    if (model.board == Board::Atlas) radio.features.insert(Feature::Db9Outputs);
    if (model.board == Board::Atlas) radio.clockSources = hpsdr::atlasClockNames();

    radio.sensors.insert(Sensor::Overload);
    if (known) radio.sensors.insert(Sensor::PllLocked);
    if (known && model.board != Board::Atlas) radio.sensors.insert(Sensor::SupplyVoltage);
    if (model.current.perAmpere != 0) radio.sensors.insert(Sensor::PaCurrent);
    if (known && model.board != Board::Atlas && model.current.perAmpere == 0)
        radio.sensors.insert({Sensor::UserAdc0, Sensor::UserAdc1});
    if (model.transmits) describeTransmitSide(radio, model, self.codec);
    if (options.aux) describeAuxiliaries(radio, model, self.codec);
    return radio;
}

}  // namespace shortwave::hpsdr2
