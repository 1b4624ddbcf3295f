#include "tools/sim/emulator.hpp"

#include "tools/sim/families.hpp"
#include "transport/base/text.hpp"
#include "transport/os/system.hpp"

namespace shortwave::sim {

std::vector<ModelEntry> allModels() {
    std::vector<ModelEntry> models;
    for (const auto add :
         {addHpsdr1Models, addOzyModels, addHpsdr2Models, addRfspaceModels, addFifoModels, addTangerineModels})
        add(models);
    return models;
}

ModelEntry findModel(const std::string& name) {
    std::vector<ModelEntry> matches;
    std::vector<std::string> names;
    std::vector<std::string> matchingNames;
    for (const ModelEntry& model : allModels()) {
        names.push_back(model.fullName());
        if (model.fullName() != lowerCase(name) && model.name != lowerCase(name)) continue;
        matches.push_back(model);
        matchingNames.push_back(model.fullName());
    }
    if (matches.size() == 1) return matches.front();
    if (matches.empty()) throw std::invalid_argument("there is no model '" + name + "'; choose from " + join(names));
    throw std::invalid_argument("'" + name + "' is ambiguous; say " + join(matchingNames, " or "));
}

Emulator::Emulator(const Config& config)
    : model_(findModel(config.model)), world_(config), radio_(model_.make(world_)), thread_([this] { run(); }) {}

Emulator::~Emulator() {
    stopping_ = true;
    thread_.join();
}

std::unique_lock<std::mutex> Emulator::interrupt() {
    ++waiters_;
    std::unique_lock lock(mutex_);
    --waiters_;
    // So that the caller sees the effect of all that has been sent to the radio by now.
    if (radio_) radio_->step(Clock::now());
    return lock;
}

double Emulator::fact(const std::string& name) {
    const auto lock = interrupt();
    Facts facts = world_.record;
    facts["keyed"] = world_.transmitter.keyed() ? 1 : 0;
    facts["powered"] = radio_ ? 1 : 0;
    if (radio_) radio_->describe(facts);
    return facts[name];
}

void Emulator::inject(const Fault& fault) {
    const auto lock = interrupt();
    if (radio_) radio_->inject(fault);
}

bool Emulator::faultsPending() {
    const auto lock = interrupt();
    return radio_ && radio_->faultsPending();
}

void Emulator::setPower(bool on) {
    const auto lock = interrupt();
    powered_ = on;
    if (on) return;
    radio_.reset();
    world_.transmitter.cutOff();
}

void Emulator::run() {
    const FineTimers timers;
    for (auto next = Clock::now(); !stopping_; std::this_thread::sleep_until(next)) {
        while (waiters_ != 0) std::this_thread::yield();
        const std::scoped_lock lock(mutex_);
        try {
            if (std::exchange(world_.wantsReboot, false)) radio_.reset();
            // Its sockets are made here, so that they belong to this thread's network namespace.
            if (powered_ && !radio_) radio_ = model_.make(world_);
            if (radio_) radio_->step(Clock::now());
        } catch (const std::exception& failure) {
            world_.complain(std::string("the emulator failed: ") + failure.what());
        }
        next = std::max(next + world_.config.tick, Clock::now());
    }
}

}  // namespace shortwave::sim
