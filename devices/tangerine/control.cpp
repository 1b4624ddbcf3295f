#include "devices/tangerine/control.hpp"

namespace shortwave::tangerine {
namespace {

constexpr Duration answerPatience = 300ms;
// The radio announces its ports before it listens on them, so the first commands to each are repeated quickly.
constexpr Duration openingPatience = 50ms;
constexpr int openingTries = 24;

bool isVerdict(const Answer& answer) {
    return answer.word == "AK" || answer.refused();
}

bool isAssent(const Answer& answer) {
    return answer.accepted();
}

[[noreturn]] void refuseDialect(const char* name) {
    throw Refused(fmt::format(
        "this TangerineSDR speaks the superseded {} dialect of 2020; it needs firmware with the text commands", name));
}

}  // namespace

Control::Control(SessionContext& context)
    : context_(context),
      provisioning_(context.loop, {}, [this](std::span<const Datagram> batch) { receive(batch); }),
      configuration_(context.loop, {Endpoint{}.withPort(context.options.answerPort)},
                     [this](std::span<const Datagram> batch) { receive(batch); }) {}

void Control::receive(std::span<const Datagram> batch) {
    for (const Datagram& datagram : batch) {
        if (datagram.source.address != context_.found.endpoint.address) {
            ++context_.readings.badPackets;
        } else if (const auto board = decodeDiscoveryReply(datagram.bytes)) {
            // Each discovery replaces the one before, so the last reply counts.
            if (board == Board::DataEngine) provisioningPort_ = datagram.source.port;
        } else if (Answer answer = decodeAnswer(datagram.bytes); answer.code() == transmitWatchdog) {
            context_.transmitter.trip(Fault::Outage, "the TangerineSDR says: " + explainRefusal(transmitWatchdog));
        } else if (awaited_ != nullptr && !answer_ && awaited_(answer)) {
            answer_ = std::move(answer);
        }
    }
}

// An answer does not say what it answers, so one command is open at a time and old answers are dropped first.
std::optional<Answer> Control::ask(std::uint16_t port, const std::string& text, Wish isAnswer, int tries,
                                   Duration patience) {
    awaited_ = nullptr;
    provisioning_.drain();
    configuration_.drain();
    answer_.reset();
    awaited_ = isAnswer;
    for (int attempt = 0; attempt < tries && !answer_; ++attempt) {
        configuration_.send(context_.found.endpoint.withPort(port != 0 ? port : provisioningPort_),
                            asBytes({text.c_str(), text.size() + 1}));
        context_.loop.await([this] { return answer_.has_value(); }, patience + context_.found.roundTrip);
    }
    awaited_ = nullptr;
    return std::move(answer_);
}

bool Control::discover() {
    provisioning_.drain();
    provisioningPort_ = configurationPort_ = 0;
    provisioning_.sendThrough(context_.found.card);
    configuration_.sendThrough(context_.found.card);
    for (const Byte padding : {Byte{0xFF}, Byte{0}}) {
        provisioning_.send(context_.found.endpoint, encodeProbe(padding));
        if (context_.loop.runUntil([this] { return provisioningPort_ != 0; }, 200ms + context_.found.roundTrip))
            return true;
    }
    return false;
}

Answer Control::askRates() {
    const auto isTable = [](const Answer& answer) { return answer.word == "RT" || answer.word == "DR"; };
    if (const auto table = ask(0, "R?", isTable, openingTries, openingPatience)) return *table;
    if (ask(0, "S?", isAssent, 2, 150ms)) refuseDialect("Binary 1");
    throw Unreachable("it answers a search but no command; another host may have taken it");
}

void Control::provision(std::uint16_t dataPort) {
    const Answer table = askRates();
    rates_ = ratesIn(table);
    if (rates_.empty()) throw Refused("this TangerineSDR lists no sample rate");

    const auto givesPorts = [](const Answer& answer) {
        return answer.refused() || (answer.accepted() && answer.numbers.size() >= 3);
    };
    const auto ports = ask(0, fmt::format("CC {} {} {}", channel(), configuration_.local().port, dataPort), givesPorts,
                           4, answerPatience);
    if (!ports && table.word == "DR") refuseDialect("Binary 2");
    if (!ports) throw Unreachable("it does not open a channel");
    if (ports->refused()) throw Declined("to open a channel", ports->code());
    configurationPort_ = static_cast<std::uint16_t>(ports->numbers[1]);
    transmitPort_ = static_cast<std::uint16_t>(ports->numbers[2]);
    if (configurationPort_ == 0 || !ask(configurationPort_, "S?", isAssent, openingTries, openingPatience))
        throw Unreachable("its configuration port does not answer");
}

bool Control::ping(int tries) {
    return configurationPort_ != 0 && ask(configurationPort_, "S?", isAssent, tries, 100ms);
}

void Control::command(const std::string& text, const std::string& what) {
    for (int attempt = 0; attempt < 4; ++attempt) {
        if (commandOnce(text, what)) return;
    }
    throw Unreachable("it does not answer");
}

bool Control::commandOnce(const std::string& text, const std::string& what) {
    const auto verdict = ask(configurationPort_, text, isVerdict, 1, answerPatience);
    if (verdict && verdict->refused()) throw Declined(what, verdict->code());
    return verdict.has_value();
}

void Control::tell(const std::string& text) {
    if (configurationPort_ != 0)
        configuration_.send(context_.found.endpoint.withPort(configurationPort_),
                            asBytes({text.c_str(), text.size() + 1}));
}

GuardOrders Control::ordersFor(const std::string& text) const {
    GuardOrders orders = context_.ordersForRadio();
    addPacket(orders, GuardOrders::Packet::Role::Unkeys, configurationPort_, asBytes({text.c_str(), text.size() + 1}));
    return orders;
}

bool Control::writeRegister(const std::string& text) {
    const auto verdict = ask(0, text, isVerdict, 2, answerPatience);
    return verdict && verdict->accepted();
}

}  // namespace shortwave::tangerine
