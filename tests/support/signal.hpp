#pragma once

#include <span>
#include <vector>

#include "transport/samples/sample_format.hpp"

namespace shortwave::test {

using Samples = std::vector<Sample>;

// The amplitude and phase, at the first sample, of one frequency. Others leak in by less than -150 dB.
std::complex<double> componentAt(std::span<const Sample> samples, double rate, double hertz);
double levelAt(std::span<const Sample> samples, double rate, double hertz);
// The share of all the power that lies at one frequency.
double purityAt(std::span<const Sample> samples, double rate, double hertz);
// It never touches zero, so its ends can be told from silence.
Samples tone(std::size_t count, double rate, double hertz, float amplitude = 0.5F);
// Without the silence at its end.
Samples trimmed(Samples samples);

}  // namespace shortwave::test
