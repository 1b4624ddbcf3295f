#include "devices/hpsdr1/models.hpp"

#include "devices/model_table.hpp"
#include "transport/base/log.hpp"

namespace shortwave::hpsdr1 {
namespace {

using enum hpsdr::FilterBoard;

constexpr std::array modelTable{
    Model{.name = "ozy",
          .product = "Ozy",
          .family = Family::Atlas,
          .receivers = 3,
          .filters = HighPass,
          .coupler = hpsdr::anan100Coupler,
          .widebandPackets = 8,
          .onUsb = true},
    Model{.name = "janus",
          .product = "Ozy with Janus",
          .family = Family::Janus,
          .receivers = 1,
          .clock = 12.288e6,
          .transmits = false,
          .onUsb = true},
    Model{"metis", "Metis", Family::Atlas, 3, 1, HighPass, hpsdr::anan100Coupler, Meters::None, 0, 32},
    Model{"hermes", "Hermes", Family::Hermes, 4, 1, HighPass, hpsdr::anan100Coupler, Meters::Hermes, 0b1000, 32},
    Model{"anan10e", "ANAN-10E", Family::Hermes, 2, 1, HighPass, hpsdr::anan100Coupler, Meters::Hermes, 0b10, 32},
    Model{"angelia", "Angelia", Family::Hermes, 7, 2, HighPass, hpsdr::anan100Coupler, Meters::Hermes, 0b10000, 32},
    Model{"orion", "Orion", Family::Hermes, 7, 2, HighPass, hpsdr::anan200Coupler, Meters::Hermes, 0b10000, 32,
          hpsdr::standardClock, true, true},
    Model{"orion2", "Orion MkII", Family::Hermes, 7, 2, BandPass, hpsdr::anan7000Coupler, Meters::OrionMk2, 0b10000, 32,
          hpsdr::standardClock, true, true},
    Model{"anan7000", "ANAN-7000DLE", Family::Hermes, 7, 2, BandPass, hpsdr::anan7000Coupler, Meters::OrionMk2, 0b10000,
          32, hpsdr::standardClock, true, true},
    Model{"anan8000", "ANAN-8000DLE", Family::Hermes, 7, 2, BandPass, hpsdr::anan8000Coupler, Meters::OrionMk2, 0b10000,
          32, hpsdr::standardClock, true, true},
    Model{.name = "hermeslite",
          .product = "Hermes-Lite",
          .family = Family::HermesLite1,
          .receivers = 2,
          .clock = 73.728e6},
    Model{"hermeslite2", "Hermes-Lite 2", Family::HermesLite2, 4, 1, N2adr, hpsdr::n2adrCoupler, Meters::HermesLite2,
          0b1010, 4, 76.8e6},
    Model{"radioberry", "Radioberry", Family::Radioberry, 4, 1, N2adr, {}, Meters::HermesLite2, 0b1010, 0, 76.8e6},
    Model{.name = "redpitaya", .product = "Red Pitaya", .family = Family::RedPitaya, .receivers = 2},
    Model{.name = "redpitaya_rx",
          .product = "Red Pitaya receiver",
          .family = Family::RedPitaya,
          .receivers = 8,
          .transmits = false,
          .surestRate = 192000},
};

std::size_t mostReceiversOf(const Model& model) {
    if (model.hasLite2Gateware()) return 12;
    if (model.family == Family::Janus) return 1;
    return model.family == Family::RedPitaya ? 8 : 7;
}

std::string_view nameForBoard(const Identity& radio) {
    constexpr unsigned firstHermesLite2Version = 40;
    const bool announcesReceivers = radio.filler != radio.board && radio.receivers != 0;
    if (radio.board == 6 && radio.build == 0 && radio.mac == MacAddress{{0, 1, 2, 3, 4, 5}}) return "radioberry";
    switch (radio.board) {
        case 0: return "metis";
        case 1: break;
        case 4: return "angelia";
        case 5: return "orion";
        case 6: return radio.version >= firstHermesLite2Version ? "hermeslite2" : "hermeslite";
        case 10: return "orion2";
        case 100:
        case 101: return "redpitaya";
        // The smallest classic radio is the safest guess.
        default: return "anan10e";
    }
    if (radio.pitayaTag) return "redpitaya_rx";
    if (radio.version >= firstHermesLite2Version && announcesReceivers) return "hermeslite2";
    if (radio.version == 32 && radio.filler == 0) return "redpitaya";
    return radio.version < 20 ? "anan10e" : "hermes";
}

GainElement attenuatorOf(const Model& model) {
    switch (model.family) {
        case Family::Atlas: return hpsdr::mercuryPad();
        case Family::Hermes: return hpsdr::stepAttenuator();
        case Family::HermesLite1:
        case Family::Radioberry:
        case Family::HermesLite2: return GainElement::evenly(Gain::Lna, -12, 48, 1, 19);
        case Family::RedPitaya: return model.transmits ? hpsdr::stepAttenuator() : hpsdr::fixedGain();
        case Family::Janus: break;
    }
    return hpsdr::fixedGain();
}

// Its server passes the Hermes's gain bits on to whatever front end the owner has added.
void describePitayaInputs(Description& radio) {
    radio.gains[Input::Second] = radio.gains[Input::Main];
    radio.gains[Input::Main].push_back(hpsdr::alexAttenuator());
    if (radio.receivers() < 2) return;
    radio.wiredToSecondInput = 1;
    radio.features.insert(Feature::Coherent);
}

void describeSensors(Description& radio, const Model& model) {
    if (model.family != Family::RedPitaya && model.family != Family::Janus && model.family != Family::Radioberry)
        radio.sensors.insert(Sensor::Overload);
    if (model.meters == Meters::Hermes)
        radio.sensors.insert({Sensor::SupplyVoltage, Sensor::UserAdc0, Sensor::UserAdc1});
    if (model.meters == Meters::OrionMk2) radio.sensors.insert({Sensor::SupplyVoltage, Sensor::PaCurrent});
    if (model.meters == Meters::HermesLite2) radio.sensors.insert({Sensor::Temperature, Sensor::PaCurrent});
}

QueueLead leadOf(const Model& model) {
    // Its queue holds 85 ms.
    if (model.hasLite2Gateware()) return {40ms, 70ms};
    // Its queue holds 40 ms, and its server holds back what does not fit.
    if (model.family == Family::RedPitaya) return {36ms, 70ms};
    // A queue of 62 ms that overflows loses most of its frames. On an Ozy, USB holds them back.
    return {40ms, 50ms};
}

void describeTransmitSide(Description& radio, const Model& model) {
    std::optional<unsigned> inhibitLine;
    if (model.family == Family::Hermes || model.family == Family::HermesLite2)
        inhibitLine = model.meters == Meters::OrionMk2 ? 1 : 0;
    hpsdr::describeTransmitter(
        radio, {audioRate, model.filters, model.coupler, leadOf(model), model.hasLite2Gateware(), inhibitLine});
    hpsdr::describePanel(radio, model.hasCodec());
    if (model.isOrion) radio.features.insert(Feature::MicrophoneJack);
    if (model.isClassic()) {
        radio.features.insert({Feature::HostKey, Feature::HostPaddles, Feature::LineGain});
        radio.sensors.insert(Sensor::ExciterPower);
    }
    if (model.family == Family::Hermes) radio.features.insert(Feature::Feedback);
    // The later boards take the bit that chooses it, and then drive no filter at all.
    if (model.name == "hermes") radio.features.insert(Feature::Apollo);
    for (std::size_t channel = 0; channel < radio.receivers(); ++channel) {
        if (bitOf(model.feedbackReceivers, channel)) radio.antennas[channel].push_back(Antenna::Dac);
    }
    if (!model.hasLite2Gateware() || !radio.transmitter) return;
    radio.transmitter->drive = GainElement::evenly(Gain::Drive, 0, 7.5, 0.5);
    radio.features.insert(Feature::PttHang);
    // On a Radioberry, any I2C frame writes to the PA's bias chip.
    if (model.family == Family::HermesLite2)
        radio.features.insert({Feature::I2c, Feature::BandVolts, Feature::HostKey});
    // Band volts change at these.
    auto& edges = radio.transmitter->filterEdges;
    edges.insert(edges.end(), {2.03e6, 4.06e6, 6.03e6, 12e6, 16e6, 20e6, 22.9e6, 25e6});
}

}  // namespace

std::span<const Model> models() {
    return modelTable;
}

Model identify(const Identity& identity) {
    Model model = modelNamed(models(), nameForBoard(identity));
    const bool announced = (model.hasLite2Gateware() || identity.pitayaTag) && identity.receivers != 0;
    if (announced) model.receivers = std::min<std::size_t>(identity.receivers, mostReceiversOf(model));
    return model;
}

Model chooseModel(const std::optional<Model>& identified, const OpenOptions& options) {
    const bool harmful = identified && identified->family == Family::Radioberry && options.model == "hermeslite2";
    if (harmful)
        log::info("this is a Radioberry, which a Hermes-Lite 2's commands would harm; ignoring model=hermeslite2");
    const bool believed = identified && (options.model.empty() || options.model == identified->name || harmful);
    Model model = believed ? *identified : modelNamed(models(), options.model);
    if (model.onUsb != (identified && identified->onUsb)) {
        throw std::invalid_argument(
            fmt::format("model={} is not valid for a radio on {}", options.model, model.onUsb ? "the network" : "USB"));
    }
    model.receivers = options.receiverCount(model.receivers, mostReceiversOf(model));
    return model;
}

Description describe(const Model& model, const OpenOptions& options) {
    Description radio;
    radio.model = model.name;
    radio.info["product"] = model.product;
    radio.clockRate = model.clock;
    radio.bands = {{0, model.family == Family::Janus ? 0 : model.clock / 2}};
    radio.rates = {48000, 96000, 192000, 384000};
    if (model.family == Family::Janus) radio.rates.pop_back();
    if (model.receivers > 1) radio.slicedRate = model.surestRate;
    hpsdr::describeReceivers(radio, model.receivers, model.converters, model.filters, attenuatorOf(model));
    if (model.isClassic()) radio.features.insert({Feature::Dither, Feature::Randomizer});
    if (model.converters > 1 && model.receivers > 1) radio.features.insert(Feature::Coherent);
    if (model.isOrion) radio.coherentReceivers = 3;
    if (model.family == Family::RedPitaya && model.transmits) describePitayaInputs(radio);
    if (model.family == Family::Atlas) radio.clockSources = hpsdr::atlasClockNames();
    if (model.family == Family::Atlas && !model.onUsb) radio.features.insert(Feature::Db9Outputs);
    describeSensors(radio, model);
    if (model.transmits) describeTransmitSide(radio, model);

    if (options.aux && model.widebandPackets != 0) radio.aux.push_back({AuxChannel::Kind::Wideband, model.clock});
    if (options.aux && model.hasCodec()) radio.aux.push_back({AuxChannel::Kind::Microphone, audioRate});
    radio.speaker = options.aux && model.hasCodec();
    return radio;
}

}  // namespace shortwave::hpsdr1
