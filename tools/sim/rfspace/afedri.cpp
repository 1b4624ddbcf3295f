#include "tools/sim/rfspace/afedri.hpp"

namespace shortwave::sim::rfspace {

Afedri::Afedri(World& world, double clock, std::string name)
    : world_(&world),
      clock_(clock),
      name_(std::move(name)),
      fitted_(world.config.quirks.receivers != 0 ? world.config.quirks.receivers : 2) {
    if (!world.config.quirks.leftInUse) return;
    mode_ = std::array{0U, 2U, 2U, 5U}.at(fitted_ - 1);
    broadcasts_ = backsOff_ = true;
    frontEnd_.fill(7);
}

std::optional<std::uint32_t> Afedri::obey(unsigned command, unsigned a, unsigned b, bool running) {
    switch (command) {
        case 0x0F: return mode_;
        case 0x29: return broadcasts_;
        case 0x33: return name_ == "SDR-IP" ? 1 : bitIf(name_.starts_with("AFE822x"), 1);
        case 0x55: return static_cast<std::uint32_t>(clock_) >> (16U * (a & 1U)) & 0xFFFFU;
        case 0x5B: return world_->config.quirks.downConverter ? 28800000 : 0;
        case 0x30:
            if (running || a > 5 || (a != 0 && fitted_ < (a >= 4 ? 4 : 2))) break;
            if (!world_->config.quirks.refusedItems.contains(0x30)) mode_ = a;
            return std::nullopt;
        case 0x28: broadcasts_ = a != 0; return std::nullopt;
        case 0x45: backsOff_ = a != 0; return std::nullopt;
        case 0x02:
            if (a < 1 || a > 7 || !hasReceiver(b)) break;
            frontEnd_.at(receiverOf(b)) = a;
            return std::nullopt;
        default:
            if (command < 0x4F || command > 0x53 || a > 15 || !hasReceiver(b)) break;
            tuner_[command] = a;
            return std::nullopt;
    }
    world_->complain("an AFEDRI was sent a command that is illegal, untimely or writes its memory");
    return std::nullopt;
}

void Afedri::takeCommand(ByteView body, bool running, Bytes& output) {
    // An overload report answers nothing.
    if (world_->config.quirks.chatters) output.insert(output.end(), {0x09, 0xE0, 0x06, 0x1B, 1, 2, 3, 4, 5});
    const auto value = obey(body[1], body[2], body[3], running);
    if (!value) ++world_->record["commands"];
    output.insert(output.end(), {0x09, 0xE0, 0x06, value ? body[1] : Byte{0x1C}});
    appendLittle(output, 5, value.value_or(body[1]));
}

void Afedri::describe(Facts& facts) const {
    const auto stage = [this](unsigned command) { return tuner_.contains(command) ? tuner_.at(command) : 0; };
    facts.insert({{"channel_mode", mode_},
                  {"receivers", channels()},
                  {"converter.agc", stage(0x52)},
                  {"converter.mixer", stage(0x50)}});
}

}  // namespace shortwave::sim::rfspace
