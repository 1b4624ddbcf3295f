#pragma once

#include <deque>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "tools/util/record/new_file.hpp"
#include "transport/base/time.hpp"
#include "transport/samples/sample_format.hpp"

namespace shortwave::util {

// What is being recorded.
struct Subject {
    struct Channel {
        double frequency = 0;
        double gainDb = 0;
        std::string antenna;
    };

    std::string recorder;
    std::string product;
    std::string model;
    std::string serial;
    std::string timeSource;
    // Cf32 or Cs16.
    HostFormat format = HostFormat::Cf32;
    double rate = 1;
    std::vector<Channel> channels;
};

// A SigMF recording or, of several channels, a collection. Its files are whole after every call, one that throws too.
// If it never gets a sample, they are removed.
class SigmfWriter : Pinned {
public:
    SigmfWriter(const std::string& base, const Subject& subject);
    ~SigmfWriter();

    // Before the first samples, and after a gap. `index` counts lost samples too.
    void beginSegment(std::int64_t index, Duration time);
    // `count` samples of each channel, from `offset` on.
    void write(std::span<void* const> channels, std::size_t offset, std::size_t count);

private:
    struct Recording;
    void writeCollection();

    const Subject& subject_;
    std::vector<std::unique_ptr<Recording>> recordings_;
    std::optional<NewFile> collection_;
    std::string collectionText_;
    std::uint64_t samples_ = 0;
    bool hasSegment_ = false;
};

}  // namespace shortwave::util
