#include "tools/util/record/sigmf.hpp"

#include <fmt/format.h>

#include <bit>
#include <nlohmann/json.hpp>

#include "tools/util/record/iso_time.hpp"
#include "tools/util/record/sha512.hpp"

namespace shortwave::util {
namespace {

static_assert(std::endian::native == std::endian::little, "samples are written as they lie in memory");

using OrderedJson = nlohmann::ordered_json;

constexpr const char* sigmfVersion = "1.2.0";
// The segments come last, so that one can be added without writing the rest again.
constexpr std::string_view metadataEnd = "\n]}\n";

std::string textOf(const OrderedJson& json, int indent) {
    return json.dump(indent, ' ', false, OrderedJson::error_handler_t::replace);
}

std::string fileNameOf(const std::string& base) {
    return std::filesystem::path(base).filename().string();
}

OrderedJson globalsOf(const Subject& subject, const Subject::Channel& channel) {
    const OrderedJson extension{{"name", "shortwave"}, {"version", "1.0.0"}, {"optional", true}};
    return {{"core:version", sigmfVersion},
            {"core:datatype", subject.format == HostFormat::Cs16 ? "ci16_le" : "cf32_le"},
            {"core:sample_rate", subject.rate},
            {"core:hw", fmt::format("{} ({}), serial {}, gain {} dB", subject.product, subject.model, subject.serial,
                                    channel.gainDb)},
            {"core:recorder", subject.recorder},
            {"core:extensions", OrderedJson::array({extension})},
            {"shortwave:model", subject.model},
            {"shortwave:serial", subject.serial},
            {"shortwave:gain_db", channel.gainDb},
            {"shortwave:antenna", channel.antenna},
            {"shortwave:time_source", subject.timeSource}};
}

}  // namespace

struct SigmfWriter::Recording {
    Recording(const std::string& base, const OrderedJson& globals)
        : name(fileNameOf(base)), metadata(base + ".sigmf-meta"), data(base + ".sigmf-data") {
        const std::string head = "{\"global\": " + textOf(globals, 2) + ",\n\"annotations\": [],\n\"captures\": [";
        metadata.append(head + std::string(metadataEnd));
        hash.add(head);
    }

    std::string name;
    NewFile metadata;
    NewFile data;
    Sha512 hash;
};

SigmfWriter::SigmfWriter(const std::string& base, const Subject& subject) : subject_(subject) {
    const bool several = subject.channels.size() > 1;
    if (several) collection_.emplace(base + ".sigmf-collection");
    for (const Subject::Channel& channel : subject.channels) {
        OrderedJson globals = globalsOf(subject, channel);
        if (several) globals["core:collection"] = fileNameOf(base);
        recordings_.push_back(
            std::make_unique<Recording>(several ? fmt::format("{}-{}", base, recordings_.size()) : base, globals));
    }
    writeCollection();
}

SigmfWriter::~SigmfWriter() {
    if (samples_ == 0) return;
    if (collection_) collection_->keep();
    for (const auto& recording : recordings_) {
        recording->metadata.keep();
        recording->data.keep();
    }
}

// Its length never changes, so a full disk has room for it.
void SigmfWriter::writeCollection() {
    if (!collection_) return;
    OrderedJson collection{{"core:version", sigmfVersion}};
    for (const auto& recording : recordings_)
        collection["core:streams"].push_back({{"name", recording->name}, {"hash", recording->hash.with(metadataEnd)}});
    std::string text = textOf({{"collection", collection}}, 2) + "\n";
    collection_->replaceEnd(collectionText_, text);
    collectionText_ = std::move(text);
}

void SigmfWriter::beginSegment(std::int64_t index, Duration time) try {
    for (std::size_t channel = 0; channel < recordings_.size(); ++channel) {
        const OrderedJson segment{{"core:sample_start", samples_},
                                  {"core:global_index", index},
                                  {"core:datetime", formatIsoTime(time)},
                                  {"core:frequency", subject_.channels[channel].frequency}};
        const std::string line = (hasSegment_ ? ",\n  " : "\n  ") + textOf(segment, -1);
        recordings_[channel]->metadata.replaceEnd(metadataEnd, line + std::string(metadataEnd));
        recordings_[channel]->hash.add(line);
    }
    hasSegment_ = true;
    writeCollection();
} catch (const std::system_error&) {
    writeCollection();
    throw;
}

void SigmfWriter::write(std::span<void* const> channels, std::size_t offset, std::size_t count) {
    const std::size_t size = sizeOf(subject_.format);
    try {
        for (std::size_t channel = 0; channel < channels.size(); ++channel)
            recordings_[channel]->data.append(
                {static_cast<const char*>(channels[channel]) + offset * size, count * size});
    } catch (const std::system_error&) {
        // The last has the fewest.
        samples_ = recordings_.back()->data.size() / size;
        for (const auto& recording : recordings_) recording->data.cutTo(samples_ * size);
        throw;
    }
    samples_ += count;
}

}  // namespace shortwave::util
