// A libFuzzer target for each parser. SHORTWAVE_FUZZ_TARGET names the one to run.

#include <cstdlib>
#include <map>

#include "Soapy/options/device_arguments.hpp"
#include "devices/hpsdr/fpga_image.hpp"
#include "devices/hpsdr1/frame_sync.hpp"
#include "devices/hpsdr1/intel_hex.hpp"
#include "devices/hpsdr1/registers.hpp"
#include "devices/hpsdr2/aligner.hpp"
#include "devices/hpsdr2/commands.hpp"
#include "devices/rfspace/reassembler.hpp"
#include "devices/rfspace/serial_port.hpp"
#include "devices/tangerine/models.hpp"
#include "devices/tangerine/wire.hpp"
#include "tools/util/record/iso_time.hpp"
#include "transport/base/text.hpp"
#include "transport/samples/convert.hpp"

namespace shortwave {
namespace {

void require(bool condition) {
    if (!condition) std::abort();
}

// A fuzzer would seldom hit upon a packet's exact length.
Bytes resized(ByteView input, std::size_t size) {
    Bytes bytes(input.begin(), input.end());
    bytes.resize(size);
    bytes.shrink_to_fit();
    return bytes;
}

void convertAll(WireFormat format, ByteView bytes, std::size_t stride, std::size_t count) {
    std::vector<std::int16_t> out(2 * count);
    convert({format, bytes.data(), stride, count}, {}, HostFormat::Cs16, out.data());
}

// What the rest of the module takes for granted. Returns a state to render.
Wanted requireUsable(const Description& radio) {
    require(radio.receivers() >= 1 && radio.receivers() + radio.aux.size() <= mostChannels && !radio.rates.empty() &&
            !radio.listedRates.empty());
    require(std::is_sorted(radio.rates.begin(), radio.rates.end()) && radio.rates.front() > 0 && !radio.bands.empty() &&
            !radio.gains.at(Input::Main).empty());
    return {.tuning = {std::vector<ReceiverState>(radio.receivers(), {radio.bands.front().highest})}};
}

void inPieces(ByteView input, const std::function<void(ByteView)>& take) {
    while (!input.empty()) {
        const std::size_t size = std::min<std::size_t>(input[0] * input[0] / 8, input.size() - 1);
        take(input.subspan(1, size));
        input = input.subspan(1 + size);
    }
}

void fuzzHpsdr1(ByteView input) {
    using namespace hpsdr1;
    if (const auto identity = decodeIdentity(input)) {
        const Model model = chooseModel(identify(*identity), {});
        std::vector<Command> commands;
        renderRegisters(model, {model.receivers}, requireUsable(describe(model, {.aux = true})), {}, commands);
    }
    const auto takeFrame = [&](ByteView frame, bool /*afterLoss*/) {
        const std::size_t receivers = 1 + decodeStatus(frame).value % 12;
        convertAll(receiveFormat, frame.subspan(frameHeaderBytes + 6 * (receivers - 1)), rowBytes(receivers),
                   rowsPerFrame(receivers));
    };
    const Bytes packet = resized(input, packetBytes);
    if (const auto data = decodeData(packet)) takeFrame(data->payload.subspan(frameBytes), false);
    require(!decodeData(input) || input.size() == packetBytes);
    FrameSync sync(takeFrame);
    inPieces(input, [&](ByteView piece) { sync.push(piece); });
}

void fuzzHpsdr2(ByteView input) {
    using namespace hpsdr2;
    if (const auto identity = decodeIdentity(input)) {
        const Model model = chooseModel(identity, {});
        renderCommands(model, requireUsable(describe(model, {.aux = true})), {});
    }
    decodeStatus(input);
    const Bytes packet = resized(input, longPacketBytes);
    const ByteView samples = decodeDdc(packet).value_or(ByteView(packet).first(ddcPayloadBytes));
    std::int64_t end = 0;
    Aligner aligner(
        std::array<Aligner::Channel, 2>{{{0, 0, 119}, {1, 0, 238}}}, [&](SampleBlock& block, std::int64_t index) {
            require(index >= std::exchange(end, index + static_cast<std::int64_t>(block.count)));
            convertAll(block.format, {block.first[1], block.count * block.stride}, block.stride, block.count);
        });
    for (std::size_t at = 0; at + 5 <= std::min<std::size_t>(input.size(), 500); at += 5) {
        aligner.push(input[at] % 2, sequenceOf(input.subspan(at + 1)), samples, Aligner::Lifetime::ThisCall);
    }
}

void fuzzRfspace(ByteView input) {
    using namespace rfspace;
    if (const auto radio = decodeAnnouncement(input))
        require((radio->name + radio->serial).find_first_of(",=\"\n") == std::string::npos && radio->name.size() <= 16);
    for (const Band& band : decodeRanges(input)) require(band.lowest < band.highest);
    for (const std::size_t size : {input.size(), std::size_t{388}, std::size_t{1028}}) {
        const Bytes packet = resized(input, size);
        if (const auto data = decodeData(packet))
            convertAll(data->format, data->samples, sizeOf(data->format), data->samples.size() / sizeOf(data->format));
    }
}

void fuzzReassembler(ByteView input) {
    using namespace rfspace;
    Reassembler reassembler([](const Message& message) {
        if (message.type <= Type::Range && !message.isNak())
            require(message.parameters().size() + 2 == message.body.size() && message.item() <= Item{0xFFFF});
        require(message.type != Type::Samples || message.body.size() == blockBytes);
    });
    inPieces(input, [&](ByteView piece) {
        reassembler.push(piece);
        if (piece.size() == 2) reassembler.push(Bytes(blockBytes));
        if (reassembler.lostFraming()) reassembler.reset();
    });
}

void fuzzTangerine(ByteView input) {
    using namespace tangerine;
    decodeDiscoveryReply(input);
    const Answer answer = decodeAnswer(input);
    require(!explainRefusal(answer.code()).empty());
    if (const auto rates = ratesIn(answer); !rates.empty()) requireUsable(describe(chooseModel({}), rates, true, {}));
    const Bytes packet = resized(input, packetBytes);
    if (const auto data = decodeData(packet))
        convertAll(WireFormat::LittleFloat, data->samples.subspan(8 * (data->subchannels - 1)), 8 * data->subchannels,
                   slots / data->subchannels);
}

// A clear refusal is as good as a result.
void unlessRefused(const std::function<void()>& parse) {
    try {
        parse();
    } catch (const std::invalid_argument& refusal) {
        require(*refusal.what() != '\0');
    }
}

void fuzzIntelHex(ByteView input) {
    unlessRefused([&] {
        for (const auto& record : hpsdr1::parseIntelHex(asText(input)))
            require(record.address + record.data.size() <= 0x10000);
    });
}

void fuzzFpgaImage(ByteView input) {
    // The fuzzer would hardly find a run of FF of the right length by itself.
    for (const std::size_t lead : {0, 16, 32, 128}) {
        Bytes file(lead, 0xFF);
        file.insert(file.end(), input.begin(), input.end());
        unlessRefused([&] { require(!hpsdr::describeChip(hpsdr::inspectImage(file).chip).empty()); });
    }
}

void fuzzBandLines(ByteView input) {
    const auto lines = BandLines::parse(std::string(asText(input)));
    if (!lines) return;
    require(BandLines::parse(lines->text()) == lines);
    for (const auto& band : amateurBands) require(lines->at(band.lowest) < 128);
}

void fuzzTimes(ByteView input) {
    const auto time = util::parseIsoTime(asText(input));
    // An offset may carry a time out of the years that are read.
    const auto again = time ? util::parseIsoTime(util::formatIsoTime(*time)) : std::nullopt;
    require(!again || again == time);
}

void fuzzOptions(ByteView input) {
    if (input.empty() || input.size() > 200) return;
    const std::string text(asText(input.subspan(1)));
    const soapy::Option& option = soapy::optionTable()[input[0] % soapy::optionTable().size()];
    soapy::OptionValues values;
    unlessRefused([&] { option.write(values, text, nullptr); });
    // Whatever a setting holds must be taken back.
    const std::string held = option.read(values);
    if (option.scope >= soapy::Option::Scope::Setting) option.write(values, held, nullptr);
    require(option.read(values) == held);
    soapy::nearMiss(text.substr(0, 24));
    soapy::Arguments sliced{{input[0] % 2 == 0 ? "slice" : "serial", text}};
    unlessRefused([&] { require(soapy::takeSlice(sliced).value_or(0) < mostReceivers); });
    if (const auto address = Address::parse(text)) require(Address::parse(address->text()) == address);
    if (const auto mac = MacAddress::parse(text)) require(MacAddress::parse(mac->text()) == mac);
    unlessRefused([&] { require(rfspace::SerialPort::parseLine(text).size() == 10); });
}

}  // namespace
}  // namespace shortwave

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace shortwave;
    static const auto target = [] {
        const std::map<std::string, void (*)(ByteView)> targets{
            {"hpsdr1", fuzzHpsdr1},        {"hpsdr2", fuzzHpsdr2},
            {"rfspace", fuzzRfspace},      {"reassembler", fuzzReassembler},
            {"tangerine", fuzzTangerine},  {"intel_hex", fuzzIntelHex},
            {"fpga_image", fuzzFpgaImage}, {"options", fuzzOptions},
            {"band_lines", fuzzBandLines}, {"times", fuzzTimes}};
        const char* const name = std::getenv("SHORTWAVE_FUZZ_TARGET");
        return targets.at(name != nullptr ? name : "");
    }();
    target({data, size});
    return 0;
}
