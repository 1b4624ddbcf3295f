#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "devices/wanted.hpp"

// The Alex filter boards, which both protocols drive. Filters are numbered from the lowest in frequency.
namespace shortwave::hpsdr {

enum class FilterBoard { None, HighPass, BandPass, N2adr };

// The frequencies at which one filter gives way to the next.
using FilterEdges = std::array<double, 6>;

std::vector<std::string> filterNames(FilterBoard board);
// The position of a name among the board's own filters.
std::optional<std::size_t> namedFilter(FilterBoard board, const std::string& name);

// How many edges lie below the frequency.
std::size_t lowPassFor(const FilterEdges& edges, double hertz);
// The one that passes the whole span, or nothing for the bypass. `lowestEdge` is where the first one begins.
std::optional<std::size_t> receiveFilterFor(FilterBoard board, double lowestEdge, Band span);
// The same, obeying the `filter` setting.
std::optional<std::size_t> chooseReceiveFilter(FilterBoard board, double lowestEdge, Band span,
                                               const std::string& setting);

// The 6 m filter has a preamplifier, which the transmitter would destroy.
inline std::optional<std::size_t> withoutPreamplifier(std::optional<std::size_t> filter) {
    constexpr std::size_t sixMetres = 5;
    return filter == sixMetres ? std::nullopt : filter;
}

// The sockets of the main converter.
std::vector<Antenna> mainAntennas(FilterBoard board);
// 0 to 2 for ANT1 to ANT3. A receive-only socket has no relay of its own there, and gives nothing.
std::optional<unsigned> antennaRelay(Antenna antenna);

}  // namespace shortwave::hpsdr
