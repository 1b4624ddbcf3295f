#pragma once

namespace shortwave::soapy {

inline constexpr double lowestResampledRate = 1000;
inline constexpr double highestResampledRate = 3.2e6;
// The share of a rate that the radios' filters, and ours, keep clean.
inline constexpr double usableShare = 0.8;

}  // namespace shortwave::soapy
