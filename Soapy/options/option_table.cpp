#include <fmt/format.h>

#include <algorithm>

#include "Soapy/options/options.hpp"
#include "devices/catalog.hpp"
#include "transport/base/text.hpp"

namespace shortwave::soapy {
namespace {

using Scope = Option::Scope;
using Words = std::vector<std::string>;

// Adds rows of one scope and feature at a time.
class TableBuilder {
public:
    void group(Scope scope, Feature feature = Feature::Always) {
        scope_ = scope;
        feature_ = feature;
    }

    Option& text(std::string OptionValues::*member, const char* key, const char* name, const char* description) {
        Option& option = add(Option::Type::Text, key, name, description);
        option.read = [member](const OptionValues& values) { return values.*member; };
        option.store = [member](OptionValues& values, const std::string& value) { values.*member = value; };
        return option;
    }

    void word(std::string OptionValues::*member, const char* key, const char* name, const char* description,
              Words (*choices)(const Description*)) {
        Option& option = text(member, key, name, description);
        option.type = Option::Type::Choice;
        option.choices = choices;
    }

    void flag(bool OptionValues::*member, const char* key, const char* name, const char* description) {
        Option& option = add(Option::Type::Switch, key, name, description);
        option.read = [member](const OptionValues& values) { return values.*member ? "true" : "false"; };
        option.store = [member](OptionValues& values, const std::string& value) { values.*member = value == "true"; };
    }

    template <typename Number, typename Group>
    Option& number(Number Group::*member, const char* key, const char* name, const char* description, Band range,
                   const char* units = "") {
        Option& option =
            add(std::is_integral_v<Number> ? Option::Type::Integer : Option::Type::Number, key, name, description);
        option.least = range.lowest;
        option.most = range.highest;
        option.units = units;
        option.read = [member](const OptionValues& values) { return fmt::format("{}", values.*member); };
        option.store = [member](OptionValues& values, const std::string& value) {
            values.*member = static_cast<Number>(parseNumber(value).value_or(0));
        };
        return option;
    }

    void numberOrAuto(std::optional<double> Settings::*member, const char* key, const char* name,
                      const char* description, Band range, const char* units) {
        Option& option = add(Option::Type::NumberOrAuto, key, name, description);
        option.least = range.lowest;
        option.most = range.highest;
        option.units = units;
        option.read = [member](const OptionValues& values) {
            const std::optional<double> number = values.*member;
            return number ? fmt::format("{}", *number) : "auto";
        };
        option.store = [member](OptionValues& values, const std::string& value) {
            values.*member = parseNumber(value);
        };
    }

    void lines(BandLines Settings::*member, const char* key, const char* name, const char* description) {
        Option& option = add(Option::Type::Lines, key, name, description);
        option.read = [member](const OptionValues& values) { return (values.*member).text(); };
        option.store = [member](OptionValues& values, const std::string& value) {
            values.*member = BandLines::parse(value).value_or(BandLines{});
        };
    }

    // The words are in the order of the enumeration.
    template <typename Enum, typename Group>
    Option& choice(Enum Group::*member, const char* key, const char* name, const char* description,
                   const Words& words) {
        Option& option = add(Option::Type::Choice, key, name, description);
        option.choices = [words](const Description*) { return words; };
        option.read = [member, words](const OptionValues& values) {
            return words.at(static_cast<std::size_t>(values.*member));
        };
        option.store = [member, words](OptionValues& values, const std::string& value) {
            values.*member = static_cast<Enum>(std::find(words.begin(), words.end(), value) - words.begin());
        };
        return option;
    }

    void offerOnSlices(Option::OnSlices how, std::initializer_list<std::string_view> keys) {
        for (Option& option : rows_) {
            if (std::ranges::find(keys, option.key) != keys.end()) option.onSlices = how;
        }
    }

    std::vector<Option> finish() { return std::move(rows_); }

private:
    Option& add(Option::Type type, const char* key, const char* name, const char* description) {
        return rows_.emplace_back(Option{key, name, description, scope_, feature_, type});
    }

    std::vector<Option> rows_;
    Scope scope_ = Scope::Search;
    Feature feature_ = Feature::Always;
};

// Only radios with that feature offer its last choices.
void reserveLastChoices(Option& option, std::ptrdiff_t count, Feature feature) {
    option.choices = [all = option.choices(nullptr), count, feature](const Description* radio) {
        return radio == nullptr || radio->has(feature) ? all : Words(all.begin(), all.end() - count);
    };
}

void addDeviceArguments(TableBuilder& table) {
    table.group(Scope::Search);
    table.text(&SearchOptions::addr, "addr", "Address",
               "HOST or HOST:PORT, a name or an IPv4 address. Beside serial, it is only a hint where to look first. "
               "ip, address, host and port are understood too.");
    table.text(&SearchOptions::serial, "serial", "Serial number",
               "Only this radio. A MAC address matches in either case, with colons, dashes or nothing between. mac is "
               "understood too.");
    table.text(&SearchOptions::label, "label", "Label", "Only the radio with this label.");
    table.word(&SearchOptions::protocol, "protocol", "Protocol", "Speak only this protocol.",
               [](const Description*) { return protocolNames(); });

    table.text(
        &SearchOptions::slice, "slice", "Slice",
        "A receiver's number, from 0. It opens as a device of its own, which cannot transmit, and whose label and "
        "serial end in /N. The slices of one process share the radio.");

    table.group(Scope::Open);
    table.word(
        &OpenOptions::model, "model", "Model",
        "The product, where the wire cannot tell. With addr and protocol it opens a radio that answers no discovery.",
        [](const Description*) { return modelNames(""); });
    table.flag(&OpenOptions::force, "force", "Force", "Take a radio that another host is using.");
    table.number(&OpenOptions::receivers, "receivers", "Receivers",
                 "The receiver count, for gateware that does not announce it truly.", {1, 16});
    table.flag(&OpenOptions::aux, "aux", "Auxiliary channels", "Append the wideband, microphone and speaker channels.");
    table.text(&OpenOptions::firmwareFile, "firmware", "Firmware file",
               "The Intel HEX program for a radio that loses it at power-off.");
    table.text(&OpenOptions::fpgaFile, "fpga", "FPGA file", "The FPGA image for a radio that loses it at power-off.");
    table.choice(&OpenOptions::dataChannel, "data_channel", "Data channel",
                 "Which of a TangerineSDR's channels to use. That for FT8 starts on a whole minute.",
                 {"iq", "ft8", "wspr"});
    table.number(&OpenOptions::answerPort, "answer_port", "Answer port",
                 "This computer's UDP port for a TangerineSDR's answers (port C), as a firewall may need. 0 is any.",
                 {0, 65535});
    table.number(&OpenOptions::dataPort, "data_port", "Data port", "The same for its samples (port F).", {0, 65535});
}

void addReceiveSettings(TableBuilder& table) {
    table.group(Scope::Setting);
    table.number(&Settings::ppm, "ppm", "Frequency correction",
                 "Corrects receive and transmit tuning. Positive means that the radio's clock runs fast.",
                 {-1000, 1000}, "ppm");
    table.flag(&Settings::mirror, "mirror", "Mirror", "Mirror the spectrum, on receive and transmit.");
    table.number(&Settings::digitalGainDb, "digital_gain", "Digital gain",
                 "Scales received I/Q in the host, saturating at full scale. It is not part of the overall gain.",
                 {-60, 90}, "dB");
    table.flag(&Settings::resample, "resample", "Resample",
               "Deliver any sample rate by resampling. If false, a rate snaps to the nearest of the hardware's.");

    table.group(Scope::Setting, Feature::Filter);
    table.word(&Settings::filter, "filter", "Filter",
               "The receive filter: auto follows the tuning and passes every receiver in use; bypass; or a named one.",
               [](const Description* radio) {
                   return radio != nullptr ? radio->filters : Words{automaticFilter, bypassFilter};
               });
    table.group(Scope::Setting, Feature::Dither);
    table.flag(&Settings::dither, "dither", "Dither", "Dither in the converter.");
    table.group(Scope::Setting, Feature::Randomizer);
    table.flag(&Settings::randomizer, "randomizer", "Randomiser",
               "The converter's output randomiser, which the radio undoes itself.");
    table.group(Scope::Setting, Feature::Coherent);
    table.flag(&Settings::coherent, "coherent", "Coherent pair",
               "Channels 0 and 1 share one frequency and rate, and keep their phase difference.");
    table.group(Scope::Setting, Feature::CoherentPairs);
    table.number(&Settings::coherentPairs, "coherent_pairs", "Coherent pairs",
                 "How many pairs coherent makes: channels 0 and 1, then 2 and 3, and so on.", {1, 4});
    table.group(Scope::Setting, Feature::WidebandPeriod);
    table.number(&Settings::widebandPeriodMs, "wideband_period_ms", "Wideband period",
                 "The time from one wideband frame to the next.", {20, 255}, "ms");
    table.group(Scope::Setting, Feature::Rev24PaBoard);
    table.flag(&Settings::rev24PaBoard, "rev24_pa", "Rev 24 PA board",
               "An ANAN-100 or 200 built since 2015, whose receive-only sockets are wired differently.");

    table.group(Scope::Setting, Feature::Bits);
    table.choice(&Settings::bits, "bits", "Sample size",
                 "Bits on the wire. With auto, 24 wherever the rate allows and 16 above.", {"auto", "16", "24"});
    table.group(Scope::Setting, Feature::SmallPackets);
    table.flag(&Settings::smallPackets, "small_packets", "Small packets", "For links that cannot carry 1444 bytes.");
    table.group(Scope::Setting, Feature::Combine);
    table.choice(&Settings::combine, "combine", "Combine inputs",
                 "Channel 0, streamed alone, carries the sum or difference of the two inputs.",
                 {"off", "sum", "difference"});
    table.group(Scope::Setting, Feature::Trim);
    table.number(&Settings::phaseTrimDegrees, "phase_trim", "Phase trim",
                 "The second receiver's phase, against the first's.", {-360, 360}, "degrees");
    table.number(&Settings::scaleTrim, "scale_trim", "Scale trim",
                 "The second receiver's amplitude, against the first's. Above 1, the first is turned down instead.",
                 {0, 10});
    table.group(Scope::Setting, Feature::Capture);
    Option& capture =
        table.choice(&Settings::capture, "capture", "Capture",
                     "Stream without a break, or in captures that each end with END_BURST: repeatedly, once, or on the "
                     "trigger input. Only an SDR-14 has triggered_once.",
                     {"continuous", "blocks", "once", "triggered", "triggered_once"});
    reserveLastChoices(capture, 1, Feature::TriggerOnce);
    table.number(&Settings::captureBlocks, "capture_blocks", "Capture length",
                 "The length of a capture, in blocks of 2048 I/Q or 4096 real samples.", {1, 128}, "blocks");
    table.group(Scope::Setting, Feature::PulseOutput);
    table.choice(&Settings::pulseOutput, "pulse_output", "Pulse output",
                 "High while running, toggling every 32768 samples, or pulsing at the sample rate.",
                 {"off", "run", "pulse", "rate"});
}

void addTransmitSettings(TableBuilder& table) {
    table.group(Scope::Setting, Feature::PaSwitch);
    table.flag(&Settings::pa, "pa", "Power amplifier",
               "Transmit through the power amplifier, and not only at the low-power output.");
    table.group(Scope::Setting, Feature::Transmit);
    table.number(&Settings::txTimeoutSeconds, "tx_timeout_s", "Transmit time limit",
                 "Unkey after this long, until the burst is ended or the stream deactivated. 0 is no limit.",
                 {0, 86400}, "s");

    table.group(Scope::Setting, Feature::StraightKey);
    Option& keyer = table.choice(&Settings::keyer, "keyer", "CW keyer",
                                 "Lets the owner's key or paddles send on the transmit frequency. The receivers then "
                                 "share the transmit antenna and low-pass filter.",
                                 {"off", "straight", "iambic_a", "iambic_b"});
    reserveLastChoices(keyer, 2, Feature::IambicKeyer);
    table.number(&Settings::keyerHangMs, "keyer_hang_ms", "Keyer hang time",
                 "How long the radio stays in transmit after the key is up.", {0, 1023}, "ms");
    table.number(&Settings::sidetoneHz, "sidetone_hz", "Sidetone pitch", "The pitch of the sidetone.", {100, 4000},
                 "Hz");
    table.number(&Settings::sidetoneLevel, "sidetone_level", "Sidetone level",
                 "The loudness of the sidetone; 0 is off.", {0, 127});
    table.group(Scope::Setting, Feature::IambicKeyer);
    table.number(&Settings::keyerWpm, "keyer_wpm", "Keyer speed", "Words a minute.", {1, 60}, "wpm");
    table.number(&Settings::keyerWeight, "keyer_weight", "Keyer weight", "Mark against space; 50 is neutral.",
                 {33, 66});
    table.flag(&Settings::keyerSwap, "keyer_swap", "Swap paddles", "Swap the dot and dash paddles.");
    table.flag(&Settings::keyerStrict, "keyer_strict", "Strict spacing",
               "The keyer enforces the space between letters.");
    table.numberOrAuto(&Settings::keyerDelayMs, "keyer_delay_ms", "Keyer delay",
                       "From the key to RF, for relays to move. With auto, 15 on Protocol 1, and on Protocol 2 30 or "
                       "900 / keyer_wpm if that is less, since a longer one upsets some keyers.",
                       {0, 255}, "ms");

    table.group(Scope::Setting, Feature::Microphone);
    Option& input =
        table.choice(&Settings::micInput, "mic_input", "Audio input",
                     "The source of the microphone channel. Only a Saturn has xlr.", {"mic", "line", "xlr"});
    reserveLastChoices(input, 1, Feature::Xlr);
    table.flag(&Settings::micBoost, "mic_boost", "Microphone boost", "20 dB more microphone gain.");
    table.group(Scope::Setting, Feature::MicrophoneJack);
    table.flag(&Settings::micBias, "mic_bias", "Microphone bias", "Power for an electret microphone.");
    table.flag(&Settings::micPtt, "mic_ptt", "Microphone PTT",
               "Let the radio heed the microphone's PTT switch, which ptt_in then shows.");
    table.flag(&Settings::micPttOnTip, "mic_ptt_tip", "PTT on the tip",
               "The jack has PTT on its tip and the microphone on its ring, and not the reverse.");
    table.group(Scope::Setting, Feature::LineGain);
    table
        .number(&Settings::lineGainDb, "line_gain", "Line gain", "The gain of the line input, in steps of 1.5.",
                {-34.5, 12}, "dB")
        .step = 1.5;
    table.group(Scope::Setting, Feature::SpeakerMute);
    table.flag(&Settings::speakerMute, "speaker_mute", "Mute",
               "Silence the speaker, the headphones and the line output.");

    table.group(Scope::Setting, Feature::Feedback);
    table.choice(&Settings::feedbackAntenna, "feedback_antenna", "Feedback antenna",
                 "What the main converter hears while keyed with DAC in use: its own antenna, the internal coupler, or "
                 "the bypass jack.",
                 {"auto", "internal", "bypass"});
    table.numberOrAuto(&Settings::feedbackAttenuationDb, "feedback_attenuation", "Feedback attenuation",
                       "Its attenuation then. With auto, that of ATT.", {0, 31}, "dB");
    table.group(Scope::Setting, Feature::Apollo);
    table.choice(&Settings::apollo, "apollo", "Apollo",
                 "An Apollo amplifier is fitted, with or without its tuner in circuit. No Alex or ANAN filter is then "
                 "switched, so never set it on such a radio.",
                 {"off", "filter", "tuner"});
}

void addProtectionSettings(TableBuilder& table) {
    table.group(Scope::Setting, Feature::Drive);
    table.numberOrAuto(&Settings::driveLimit, "drive_limit", "Drive limit",
                       "The highest DRIVE that is sent. With auto, the model's rated power on that band, wherever a "
                       "power amplifier may be in the path.",
                       {0, 48}, "dB");
    table.group(Scope::Setting, Feature::SwrMeter);
    table.number(&Settings::swrLimit, "swr_limit", "SWR limit",
                 "Unkey above this SWR, once more than a tenth of the rated power comes back. 0 is no limit.",
                 {0, 100});
    table.group(Scope::Setting, Feature::InhibitInput);
    table.flag(&Settings::txInhibit, "tx_inhibit", "Inhibit input",
               "Do not transmit while the radio's inhibit input is low.");
    table.group(Scope::Setting, Feature::Transmit);
    table.numberOrAuto(
        &Settings::txLeadMs, "tx_lead_ms", "Transmit lead",
        "How much to keep in the radio's queue, up to what it holds. A longer stall of the host leaves a hole.",
        {5, 100}, "ms");
    table.group(Scope::Setting, Feature::PttHang);
    table.number(&Settings::pttHangMs, "ptt_hang_ms", "PTT hang time",
                 "How long the radio stays in transmit once its queue has run empty.", {0, 30}, "ms");
}

void addStationSettings(TableBuilder& table) {
    table.group(Scope::Setting);
    table.number(&Settings::transverterHz, "transverter_hz", "Transverter offset",
                 "Added to what the radio is tuned to, on receive and transmit. While it is set, the power amplifier "
                 "stays off and the transverter output is used.",
                 {-1e9, 1e12}, "Hz");
    table.group(Scope::Setting, Feature::OutputLines);
    table.lines(&Settings::linesRx, "lines_rx", "Lines on receive",
                "The open collectors for the first receiver's band. Any other band gives 0. When it is empty, the GPIO "
                "calls have them.");
    table.lines(&Settings::linesTx, "lines_tx", "Lines on transmit",
                "The same for the transmitter's band, from before RF comes until it has gone.");
    table.group(Scope::Setting, Feature::BandVolts);
    table.flag(&Settings::bandVolts, "band_volts", "Band volts",
               "The fan pin gives a voltage for the transmit band. The driver then stops transmit above 55 C, since "
               "the radio no longer does.");
}

void addStreamArguments(TableBuilder& table) {
    table.group(Scope::Stream);
    table.choice(&StreamOptions::gaps, "gaps", "Gaps",
                 "Report lost samples with OVERFLOW, or fill a gap of up to 1 s with exactly as many zeros.",
                 {"overflow", "zeros"});
    table.number(&StreamOptions::latencyMs, "latency_ms", "Latency",
                 "The longest that the driver holds samples to save CPU; 0 hands over each packet as it comes.",
                 {0, 1000}, "ms");
    table.number(&StreamOptions::bufferMs, "buffer_ms", "Buffer",
                 "How long the reader may stall before anything is lost.", {1, 60000}, "ms");
    table.choice(&StreamOptions::retune, "retune", "Retuning",
                 "A retune keeps the stream continuous, or for scanners flushes whatever may predate it.",
                 {"keep", "flush"});
    table.number(&StreamOptions::socketKb, "socket_kb", "Socket buffer", "The socket buffer to ask of the system.",
                 {4, 1048576}, "KiB");
}

}  // namespace

std::span<const Option> optionTable() {
    // Never destroyed, since an application may still call a device while the process exits.
    static const auto* const rows = [] {
        TableBuilder table;
        addDeviceArguments(table);
        addReceiveSettings(table);
        addTransmitSettings(table);
        addProtectionSettings(table);
        addStationSettings(table);
        addStreamArguments(table);
        table.offerOnSlices(Option::OnSlices::Own,
                            {"mirror", "digital_gain", "gaps", "latency_ms", "buffer_ms", "retune", "socket_kb"});
        table.offerOnSlices(Option::OnSlices::Shared, {"ppm", "filter", "dither", "randomizer", "rev24_pa", "bits",
                                                       "small_packets", "transverter_hz", "lines_rx"});
        return new std::vector<Option>(table.finish());
    }();
    return *rows;
}

}  // namespace shortwave::soapy
