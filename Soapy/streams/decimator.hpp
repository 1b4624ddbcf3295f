#pragma once

#include <span>
#include <vector>

#include "transport/samples/sample_format.hpp"

namespace shortwave::soapy {

// The last step to the lowest rates: a plain filter, which holds back only half its own length. Output sample 0 is the
// same instant as input sample 0.
class Decimator {
public:
    explicit Decimator(std::size_t factor);

    [[nodiscard]] std::size_t factor() const { return factor_; }
    // Both append to `out`.
    void process(std::span<const Sample> in, std::vector<Sample>& out);
    void finish(std::vector<Sample>& out);

private:
    std::size_t factor_;
    std::vector<double> taps_;
    // From the first sample that the next output needs.
    std::vector<Sample> history_;
};

}  // namespace shortwave::soapy
