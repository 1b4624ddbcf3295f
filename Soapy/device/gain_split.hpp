#pragma once

#include <span>

#include "devices/description.hpp"

namespace shortwave::soapy {

// Of ascending `values`, the one nearest to `target`.
double nearest(std::span<const double> values, double target);

// A value for each element, adding up as nearly as they can to `total`. Later elements stay as near to 0 as they
// may, since they are the ones that might not be fitted.
std::vector<double> splitGain(std::span<const GainElement> elements, double total);

}  // namespace shortwave::soapy
