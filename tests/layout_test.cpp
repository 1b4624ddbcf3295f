// Includes point one way.

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <set>

namespace shortwave::test {
namespace {

// Each folder, and those next below it. What they may include, it may too.
std::map<std::string, std::set<std::string>> layers() {
    return {{"transport/base", {}},
            {"transport/os", {"transport/base"}},
            {"transport/samples", {"transport/os"}},
            {"transport/net", {"transport/samples"}},
            {"transport/usb", {"transport/os"}},
            {"devices", {"transport/net", "transport/usb"}},
            {"devices/search", {"devices"}},
            {"devices/transmit", {"devices"}},
            {"devices/run", {"devices/search", "devices/transmit"}},
            {"devices/hpsdr", {"devices/run"}},
            {"devices/hpsdr1", {"devices/hpsdr"}},
            {"devices/hpsdr2", {"devices/hpsdr"}},
            {"devices/rfspace", {"devices/run"}},
            {"devices/tangerine", {"devices/run"}},
            {"catalog", {"devices/hpsdr1", "devices/hpsdr2", "devices/rfspace", "devices/tangerine"}},
            {"Soapy/options", {"devices/search"}},
            {"Soapy/streams", {"Soapy/options", "devices/transmit"}},
            {"Soapy/device", {"Soapy/streams"}},
            {"Soapy", {"Soapy/device"}}};
}

bool reaches(const std::string& from, const std::string& to) {
    const auto below = layers().at(from);
    return from == to || std::ranges::any_of(below, [&](const std::string& next) { return reaches(next, to); });
}

std::string layerOf(const std::filesystem::path& file) {
    // The catalog's code knows every protocol, and its header none.
    if (file == "devices/catalog.cpp" || file == "devices/protocols.cpp") return "catalog";
    return file == "devices/catalog.hpp" ? "devices/search" : file.parent_path().string();
}

TEST(Layout, IncludesPointOneWay) {
    const std::filesystem::path root = SHORTWAVE_SOURCE_DIR;
    std::set<std::pair<std::string, std::string>> edges;
    for (const char* folder : {"transport", "devices", "Soapy"}) {
        for (const auto& entry : std::filesystem::recursive_directory_iterator(root / folder)) {
            const auto file = entry.path().lexically_relative(root);
            std::ifstream text(entry.path());
            for (std::string line; entry.is_regular_file() && std::getline(text, line);) {
                if (line.starts_with("#include <SoapySDR/")) EXPECT_EQ(*file.begin(), "Soapy") << file;
                if (!line.starts_with("#include \"")) continue;
                const std::string other = line.substr(10, line.find('"', 10) - 10);
                if (edges.emplace(layerOf(file), layerOf(other)).second)
                    EXPECT_TRUE(reaches(layerOf(file), layerOf(other))) << file << " includes " << other;
            }
        }
    }
    EXPECT_GT(edges.size(), 50);
}

}  // namespace
}  // namespace shortwave::test
