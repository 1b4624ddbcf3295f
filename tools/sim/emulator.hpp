#pragma once

#include <atomic>
#include <mutex>
#include <thread>

#include "tools/sim/radio.hpp"

namespace shortwave::sim {

struct ModelEntry {
    std::string protocol;
    std::string name;
    bool onUsb;
    std::function<std::unique_ptr<Radio>(World&)> make;

    [[nodiscard]] std::string fullName() const { return protocol + "/" + name; }
};

std::vector<ModelEntry> allModels();
// Throws std::invalid_argument, listing the choices.
ModelEntry findModel(const std::string& name);

// One emulated radio on a thread of its own. Any thread may call anything.
class Emulator : Pinned {
public:
    // It is listening when this returns. Throws if it cannot.
    explicit Emulator(const Config& config);
    ~Emulator();

    template <typename Visit>
    auto with(const Visit& visit) {
        const auto lock = interrupt();
        return visit(world_);
    }

    [[nodiscard]] const ModelEntry& model() const { return model_; }
    // 0 for what it does not know.
    double fact(const std::string& name);
    void inject(const Fault& fault);
    bool faultsPending();
    // Off, it forgets all but its permanent memory. On USB, that is also how it is unplugged.
    void setPower(bool on);

private:
    std::unique_lock<std::mutex> interrupt();
    void run();

    const ModelEntry model_;
    std::mutex mutex_;
    std::atomic<int> waiters_ = 0;
    World world_;
    std::unique_ptr<Radio> radio_;
    bool powered_ = true;
    std::atomic<bool> stopping_ = false;
    std::thread thread_;
};

}  // namespace shortwave::sim
