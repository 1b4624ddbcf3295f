#include "tools/util/maintenance/hpsdr_boards.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <map>

#include "devices/hpsdr1/models.hpp"
#include "devices/hpsdr2/models.hpp"
#include "transport/base/text.hpp"

namespace shortwave::util {
namespace {

// Products that differ only in what surrounds the board.
std::string_view boardModel(std::string_view model) {
    if (model == "anan7000" || model == "anan8000") return "orion2";
    if (model == "anan100") return "hermes";
    if (model == "anan100b") return "anan10e";
    return model == "atlas" ? "metis" : model;
}

HpsdrBoard rowForModel(const Job& job, std::string_view model) {
    using enum hpsdr::Chip;
    using enum HpsdrBoard::Gateware;
    constexpr std::size_t oneMebibyte = 0x100000;
    // The count of blocks has 14 bits.
    constexpr std::size_t mostBlocksHold = std::size_t{0x3FFF} * 256;
    static const std::map<std::string_view, HpsdrBoard> table{
        {"metis", {"Metis", ClassicProtocol1, true, oneMebibyte, {Ep3c40}}},
        {"hermes", {"Hermes", ClassicProtocol1, true, oneMebibyte, {Ep3c40}}},
        {"anan10e", {"ANAN-10E", ClassicProtocol1, true, 0, {Ep3c25}}},
        {"angelia", {"Angelia", ClassicProtocol1, true, 0x210000, {Ep4ce115}}},
        {"orion", {"Orion", ClassicProtocol1, true, mostBlocksHold, {Ep4cgx150}}},
        {"orion2", {"Orion MkII", ClassicProtocol1, true, mostBlocksHold, {Ep4cgx150, Ep4ce115, CycloneV}}},
        {"g2e", {"ANAN-G2E", Protocol2, true, mostBlocksHold}},
        {"hermeslite2", {"Hermes-Lite 2", HermesLite2, false, oneMebibyte, {Ep4ce22, Ep4ce15}}},
    };
    if (!job.options.model.empty() && boardModel(job.options.model) != boardModel(model)) job.refuseModel();
    const auto row = table.find(boardModel(model));
    return row == table.end() ? HpsdrBoard{} : row->second;
}

HpsdrBoard protocol1Board(const Job& job, const hpsdr1::Identity& identity) {
    const std::string_view model = hpsdr1::identify(identity).name;
    HpsdrBoard board = rowForModel(job, model);
    if (board.gateware == HpsdrBoard::Gateware::HermesLite2) board.name += fmt::format(" build {}", identity.build);
    // The driver takes any board that it does not know for the smallest.
    if (model == "anan10e" && identity.board != 1) return {.name = "board", .storesAddress = true};
    return board;
}

HpsdrBoard protocol2Board(const Job& job, const hpsdr2::Identity& identity) {
    const hpsdr2::Model& model = hpsdr2::rowFor(identity);
    HpsdrBoard board = rowForModel(job, model.name);
    board.gateware = HpsdrBoard::Gateware::Protocol2;
    board.sendsChecksum = identity.protocolVersion >= 38;
    if (model.board == hpsdr2::Board::HermesII) board.storesAddress = false;
    return board;
}

}  // namespace

HpsdrBoard boardOf(const Job& job) {
    const Found& radio = job.radio;
    const auto first = radio.protocol == "hpsdr1" ? hpsdr1::decodeIdentity(radio.reply) : std::nullopt;
    const auto second = radio.protocol == "hpsdr2" ? hpsdr2::decodeIdentity(radio.reply) : std::nullopt;
    if (first) return protocol1Board(job, *first);
    return second ? protocol2Board(job, *second) : HpsdrBoard{};
}

std::string unreadGatewareCaution(const HpsdrBoard& board) {
    return fmt::format(
        "There was no source of this {}'s gateware to check this against; it is treated like its relatives",
        board.name);
}

std::string boardNamedBy(const std::string& path) {
    // The first match counts: "Metis" before another board's name only means Protocol 1.
    constexpr std::array<std::pair<const char*, const char*>, 24> words{{
        {"bootloader", "boot loader"},
        {"radioberry", "Radioberry"},
        {"hl2b5", "Hermes-Lite 2 build 5"},
        {"hl2b3", "Hermes-Lite 2 build 3"},
        {"hl2b2", "Hermes-Lite 2 build 2"},
        {"hermeslite", ""},
        {"anvelina", "Anvelina"},
        {"mkii", "Orion MkII"},
        {"orionmk2", "Orion MkII"},
        {"anan7000", "Orion MkII"},
        {"anan8000", "Orion MkII"},
        {"orion", "Orion"},
        {"anan200d", "Orion"},
        {"angelia", "Angelia"},
        {"anan100d", "Angelia"},
        {"g2e", "ANAN-G2E"},
        {"hermes10e", "ANAN-10E"},
        {"anan10e", "ANAN-10E"},
        {"anan100b", "ANAN-10E"},
        {"mercury", "Mercury"},
        {"penelope", "Penelope"},
        {"ozy", "Ozy"},
        {"hermes", "Hermes"},
        {"metis", "Metis"},
    }};
    std::string name = lowerCase(std::filesystem::path(path).filename().string());
    std::erase_if(name, [](char letter) { return letter == '_' || letter == '-' || letter == ' '; });
    for (const auto& [word, board] : words) {
        if (name.find(word) != std::string::npos) return board;
    }
    return "";
}

}  // namespace shortwave::util
