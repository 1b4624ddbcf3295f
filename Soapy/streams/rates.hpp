#pragma once

namespace shortwave::soapy {

inline constexpr double lowestResampledRate = 10;
// Below this, libsoxr's blocks last for seconds. It is also the least that can be transmitted.
inline constexpr double lowestPromptRate = 1000;
inline constexpr double highestResampledRate = 3.2e6;
// The share of a rate that the radios' filters, and ours, keep clean.
inline constexpr double usableShare = 0.8;

}  // namespace shortwave::soapy
