#include "devices/hpsdr/alex.hpp"

#include <algorithm>

namespace shortwave::hpsdr {
namespace {

std::vector<std::string> ownFilterNames(FilterBoard board) {
    switch (board) {
        case FilterBoard::HighPass: return {"hpf_1.5", "hpf_6.5", "hpf_9.5", "hpf_13", "hpf_20", "6m"};
        case FilterBoard::BandPass: return {"160m", "80m", "40m", "20m", "10m", "6m"};
        case FilterBoard::N2adr: return {"160m", "80m", "40m", "20m", "15m", "10m"};
        case FilterBoard::None: break;
    }
    return {};
}

}  // namespace

std::vector<std::string> filterNames(FilterBoard board) {
    if (board == FilterBoard::None) return {};
    std::vector<std::string> names = ownFilterNames(board);
    names.insert(names.begin(), {automaticFilter, bypassFilter});
    if (board == FilterBoard::N2adr) names.emplace_back(manualFilter);
    return names;
}

std::optional<std::size_t> namedFilter(FilterBoard board, const std::string& name) {
    if (name == automaticFilter) return std::nullopt;
    const auto names = ownFilterNames(board);
    const auto named = std::find(names.begin(), names.end(), name);
    return named == names.end() ? std::nullopt : std::optional<std::size_t>(named - names.begin());
}

std::size_t lowPassFor(const FilterEdges& edges, double hertz) {
    return static_cast<std::size_t>(std::lower_bound(edges.begin(), edges.end(), hertz) - edges.begin());
}

std::optional<std::size_t> receiveFilterFor(FilterBoard board, double lowestEdge, Band span) {
    const FilterEdges edges = board == FilterBoard::BandPass ? FilterEdges{lowestEdge, 2.1e6, 5.5e6, 11e6, 22e6, 35e6}
                                                             : FilterEdges{lowestEdge, 6.5e6, 9.5e6, 13e6, 20e6, 50e6};
    const auto reached = [&](double hertz) {
        return std::upper_bound(edges.begin(), edges.end(), hertz) - edges.begin();
    };
    const bool straddles = board == FilterBoard::BandPass && reached(span.lowest) != reached(span.highest);
    if (straddles || reached(span.lowest) == 0) return std::nullopt;
    return reached(span.lowest) - 1;
}

std::optional<std::size_t> chooseReceiveFilter(FilterBoard board, double lowestEdge, Band span,
                                               const std::string& setting) {
    return setting == automaticFilter ? receiveFilterFor(board, lowestEdge, span) : namedFilter(board, setting);
}

std::vector<Antenna> mainAntennas(FilterBoard board) {
    using enum Antenna;
    if (board == FilterBoard::HighPass) return {Ant1, Ant2, Ant3, Ext1, Ext2, Xvtr, Bypass};
    if (board == FilterBoard::BandPass) return {Ant1, Ant2, Ant3, Ext1, Xvtr, Bypass};
    return {Ant1};
}

std::optional<unsigned> antennaRelay(Antenna antenna) {
    return antenna <= Antenna::Ant3 ? std::optional(static_cast<unsigned>(antenna)) : std::nullopt;
}

}  // namespace shortwave::hpsdr
