#include "tools/util/maintenance/job.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iostream>

#include "Soapy/options/device_arguments.hpp"
#include "tools/util/maintenance/census.hpp"
#include "tools/util/maintenance/terminal.hpp"
#include "tools/util/open_radio.hpp"
#include "transport/base/text.hpp"

namespace shortwave::util {
namespace {

// The module passes over what it does not understand. Here that would widen the choice to any radio.
soapy::Arguments parseStrictly(const std::string& text) {
    soapy::Arguments arguments;
    for (const std::string_view piece : splitWords(text, ",")) {
        if (trim(piece).empty()) continue;
        const std::size_t equals = piece.find('=');
        const std::string_view typed = trim(piece.substr(0, equals));
        const std::string value(equals == std::string_view::npos ? "" : trim(piece.substr(equals + 1)));
        const auto key = typed == "driver" ? "driver" : soapy::choosingKey(typed);
        if (!key) {
            stopUnchanged(
                fmt::format("'{}' is not a device argument of this command, which takes addr=, serial=, label=, "
                            "protocol= and model=",
                            typed));
        }
        if (value.empty()) stopUnchanged(fmt::format("{}= is empty", typed));
        if (key == "driver" && value != "shortwave") stopUnchanged("driver=" + value + " is not this driver");
        if (!arguments.emplace(*key, value).second) stopUnchanged(*key + "= is given twice");
    }
    if (arguments.empty()) stopUnchanged("the device arguments are empty; leave them out to take the only radio found");
    const bool takesPort = arguments.contains("addr") && arguments["addr"].find(':') == std::string::npos;
    if (arguments.contains("port") && !takesPort) stopUnchanged("port= needs an address that has no port of its own");
    return arguments;
}

Found findOnlyRadio(const Query& query) {
    const auto radios = search(query);
    std::vector<std::string> labels;
    labels.reserve(radios.size());
    for (const Found& radio : radios) labels.push_back(radio.label() + (radio.onUsb() ? "" : " at " + radio.addr()));
    requireOnlyOne(labels);
    // Opening can take the owner's word for a radio that is silent. Writing cannot.
    if (radios.empty()) stopUnchanged("no such radio answers; 'shortwave-util list' shows the ones in reach");
    return radios.front();
}

// A broadcast order would reach both, and a switch delivers each packet to whichever of them spoke last.
void requireNoTwin(const Job& job) {
    if (job.radio.onUsb()) return;
    const Sighting own = sightingOf(job.radio);
    for (const Sighting& other : takeCensus(job.radio, job.namedByAddress ? Scope::ItsNetworks : Scope::Everywhere)) {
        if (other.address == own.address || !other.hasIdentityOf(own)) continue;
        stopUnchanged(fmt::format("the radios at {} and {} have the same {}; switch the other one off meanwhile",
                                  own.address.text(), other.address.text(),
                                  own.serial.empty() || own.serial != other.serial ? "MAC address" : "serial number"));
    }
}

bool ownerAgrees() {
    say("Go ahead? [y/N] ");
    std::string answer;
    std::getline(std::cin, answer);
    answer = lowerCase(trim(answer));
    return answer == "y" || answer == "yes";
}

}  // namespace

void stopUnchanged(const std::string& cause) {
    throw std::runtime_error(cause + "; nothing was changed");
}

Job Job::choose(const std::optional<std::string>& arguments, bool agreedAlready) {
    auto parsed = arguments ? parseStrictly(*arguments) : soapy::Arguments{};
    const OpenOptions options = soapy::openOptionsFrom(parsed);
    const Query query = soapy::queryFrom(parsed);
    Job job{findOnlyRadio(query), options, parsed.contains("addr"), agreedAlready};
    // To a search, an address beside a serial number is only a hint.
    if (job.namedByAddress && (!query.address || !Query{query.address, {}, {}, {}}.matches(job.radio)))
        stopUnchanged(job.radio.label() + " is not at " + parsed["addr"]);
    if (job.radio.busy) stopUnchanged(job.radio.label() + " is running; stop the program that is using it first");
    return job;
}

void Job::confirm(const Change& change) const {
    requireNoTwin(*this);
    say(fmt::format("Radio:  {} at {}\nChange: {}\n", radio.label(),
                    radio.onUsb() ? "USB " + radio.usbPath : radio.addr(), change.what));
    for (const std::string& doubt : change.doubts) say("WARNING: " + doubt + ".\n");
    for (const std::string& caution : change.cautions) say(caution + ".\n");
    if (radio.protocol == "rfspace")
        say("RFspace's firmware is not published, so there was no source to check this against: only its documents.\n");
    say("This can leave the radio unusable, and has been tried on emulators only.\n");
    if (agreedAlready && !change.doubts.empty())
        stopUnchanged("--yes does not answer a warning; if you are sure, leave it out and answer the question");
    if (agreedAlready) return;
    if (!ownerAgrees()) stopUnchanged("the answer was not yes (--yes gives it in a script)");
    // The owner may have taken any time over that.
    requireNoTwin(*this);
}

void Job::requireIdle() const {
    const Sighting own = sightingOf(radio);
    const auto sightings = takeCensus(radio, Scope::ItsNetworks);
    const auto again = std::find_if(sightings.begin(), sightings.end(), [&](const Sighting& other) {
        return other.address == own.address && other.hasIdentityOf(own);
    });
    if (again == sightings.end()) stopUnchanged(radio.label() + " no longer answers");
    if (again->busy) stopUnchanged(radio.label() + " has been started meanwhile");
}

void Job::refuse(const std::string& what) const {
    stopUnchanged(fmt::format("{} cannot {}", radio.label(), what));
}

void Job::refuseModel() const {
    stopUnchanged(fmt::format("model={} is not what {} says that it is", options.model, radio.label()));
}

}  // namespace shortwave::util
