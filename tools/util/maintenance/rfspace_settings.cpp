// The calibration, the greeting and the choice of FPGA image that an RFspace radio stores.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tools/util/maintenance/rfspace_console.hpp"
#include "tools/util/maintenance/terminal.hpp"
#include "tools/util/maintenance/verbs.hpp"
#include "transport/base/text.hpp"

namespace shortwave::util {
namespace {

std::string storedClock(Console& console) {
    const auto reply = console.radio().request(rfspace::Item::AdClock, {0});
    return reply && reply->size() >= 5 ? fmt::format("{} Hz", readLittle(*reply, 1, 4)) : "unknown";
}

// The SDR-IP's form of this item has no channel.
Bytes offsetChannel(const Console& console, unsigned converter) {
    if (console.model.family == rfspace::Family::SdrIp) return {};
    return {converter == 1 ? rfspace::firstChannel : rfspace::secondChannel};
}

std::string storedOffset(Console& console, unsigned converter) {
    const Bytes channel = offsetChannel(console, converter);
    const auto reply = console.radio().request(rfspace::Item::DcOffset, channel);
    if (!reply || reply->size() != channel.size() + 2) return "unknown";
    return std::to_string(static_cast<std::int16_t>(readLittle(*reply, channel.size(), 2)));
}

}  // namespace

void calibrate(const Job& job, const Calibration& calibration) {
    using rfspace::Family;
    Console console(job, "store a calibration; use the setting ppm");
    const Family family = console.model.family;
    const bool hasOffset = family == Family::NetSdr || family == Family::SdrIp;
    if (!hasOffset && family != Family::Sdr14) job.refuse("store a calibration; use the setting ppm");
    if (calibration.dcOffset && !hasOffset) job.refuse("store a DC offset");
    if (calibration.converter != 1 && !console.twoConverters)
        job.refuse("store a second converter's offset, as it has no X2 board");
    const std::string clockBefore = storedClock(console);
    if (!calibration.clockHertz && !calibration.dcOffset)
        return say(fmt::format("The stored A/D clock is {}. Give --clock or --dc-offset to change it.\n", clockBefore));
    if (calibration.clockHertz && !(std::abs(*calibration.clockHertz / console.model.clock - 1) <= 1e-3)) {
        stopUnchanged(fmt::format("a clock of {} Hz is more than 1000 ppm from this radio's {:.0f} Hz",
                                  *calibration.clockHertz, console.model.clock));
    }

    const long long clock = std::llround(calibration.clockHertz.value_or(0));
    std::vector<std::string> changes;
    if (calibration.clockHertz) changes.push_back(fmt::format("the A/D clock as {} Hz (it is {})", clock, clockBefore));
    if (calibration.dcOffset)
        changes.push_back(fmt::format("the DC offset as {} (it is {})", *calibration.dcOffset,
                                      storedOffset(console, calibration.converter)));
    job.confirm({"store " + join(changes, " and ") + ", for every program"});
    holdOffSignals();
    try {
        if (calibration.clockHertz)
            console.store(rfspace::Item::AdClock, rfspace::channelValue(0, 4, clock), "the clock");
        Bytes offset = offsetChannel(console, calibration.converter);
        appendLittle(offset, 2, static_cast<std::uint16_t>(calibration.dcOffset.value_or(0)));
        if (calibration.dcOffset) console.store(rfspace::Item::DcOffset, offset, "the DC offset");
    } catch (const std::runtime_error& failure) {
        throw std::runtime_error(
            fmt::format("{}. Run the command again; to go back, the clock was {}", failure.what(), clockBefore));
    }
    say("Done.\n");
}

void storeGreeting(const Job& job, const Greeting& greeting) {
    constexpr std::size_t mostLetters = 10;
    const std::string text = greeting.text.value_or("");
    if (text.size() > mostLetters ||
        !std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= 'z' && c != '`'; }))
        stopUnchanged("the greeting must be at most 10 plain letters, figures and signs");
    Console console(job, "store a greeting");
    if (console.model.family != rfspace::Family::NetSdr) job.refuse("store a greeting");
    const auto pitch = static_cast<Byte>((greeting.hertz + 50) / 100);
    job.confirm({text.empty()
                     ? "bring back the maker's greeting"
                     : fmt::format("store the greeting '{}', at {} wpm and {}00 Hz", text, greeting.wpm, pitch)});
    Bytes parameters(2 + mostLetters);
    parameters[0] = static_cast<Byte>(greeting.wpm);
    parameters[1] = pitch;
    std::ranges::copy(text, &parameters[2]);
    console.store(rfspace::Item::Greeting, parameters, "the greeting");
    say("Done.\n");
}

void selectFpgaSlot(const Job& job, unsigned slot) {
    Console console(job, "choose among FPGA images");
    const bool isNetSdr = console.model.family == rfspace::Family::NetSdr;
    const auto before = isNetSdr ? console.radio().request(rfspace::Item::FpgaSlot) : std::nullopt;
    if (!before || before->empty()) job.refuse("choose among FPGA images");
    job.confirm({fmt::format("load the FPGA image in slot {}; to go back, choose slot {}", slot, before->front())});
    console.store(rfspace::Item::FpgaSlot, {static_cast<Byte>(slot)}, "that slot");
    say("Done.\n");
}

}  // namespace shortwave::util
