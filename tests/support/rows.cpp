#include "tests/support/rows.hpp"

#include <algorithm>

namespace shortwave::test {
namespace {

constexpr std::array allRows{
    Row{"hpsdr1/metis", "metis", 3, true},
    Row{"hpsdr1/hermes", "hermes", 4, true, true},
    Row{"hpsdr1/anan10e", "anan10e", 2, true},
    Row{"hpsdr1/angelia", "angelia", 7, true},
    Row{"hpsdr1/orion", "orion", 7, true},
    Row{"hpsdr1/orion2", "orion2", 7, true},
    Row{"hpsdr1/hermeslite", "hermeslite", 2, true},
    Row{"hpsdr1/hermeslite2", "hermeslite2", 4, true, true},
    Row{"hpsdr1/radioberry", "radioberry", 4, true},
    Row{"hpsdr1/redpitaya", "redpitaya", 2, true},
    Row{"hpsdr1/redpitaya_rx", "redpitaya_rx", 8},
    Row{"hpsdr1/ozy", "ozy", 3, true, true},
    Row{"hpsdr1/janus", "janus", 1},
    Row{"hpsdr2/atlas", "atlas", 2, true},
    Row{"hpsdr2/hermes", "hermes", 2, true},
    Row{"hpsdr2/anan10e", "anan10e", 2, true},
    Row{"hpsdr2/angelia", "angelia", 4, true},
    Row{"hpsdr2/orion", "orion", 4, true},
    Row{"hpsdr2/orion2", "orion2", 4, true, true},
    Row{"hpsdr2/anan8000", "anan8000", 4, true, false, "model=anan8000"},
    Row{"hpsdr2/saturn", "saturn", 10, true, true},
    Row{"hpsdr2/g2e", "g2e", 4, true},
    Row{"hpsdr2/selfdescribing", "generic", 3},
    Row{"hpsdr2/unknownboard", "generic", 3},
    Row{"rfspace/netsdr", "netsdr", 2, false, true},
    Row{"rfspace/sdrip", "sdrip", 1},
    Row{"rfspace/cloudiq", "cloudiq", 1},
    Row{"rfspace/cloudsdr", "cloudsdr", 1},
    Row{"rfspace/afedri", "afedri", 2},
    Row{"rfspace/relative", "generic", 1},
    Row{"rfspace/sdr14", "sdr14", 1, false, true},
    Row{"rfspace/sdriq", "sdriq", 1},
    Row{"tangerine/tangerine", "tangerine", 16, true, true},
};

}  // namespace

double Row::levelOffsetDb() const {
    if (is("hpsdr2")) return 20 * std::log10(0.322);
    return is("rfspace") && onUsb() ? -6 : 0;
}

std::vector<unsigned> Row::receiversBehind(const Channels& channels) const {
    std::vector<unsigned> numbers;
    for (const std::size_t channel : channels) {
        const auto lower =
            std::count_if(channels.begin(), channels.end(), [&](std::size_t other) { return other < channel; });
        numbers.push_back(
            static_cast<unsigned>(is("hpsdr") || is("rfspace/afedri") ? channel : static_cast<std::size_t>(lower)));
    }
    return numbers;
}

std::ostream& operator<<(std::ostream& out, const Row& row) {
    return out << row.model;
}

std::vector<Row> rowsWhere(const std::function<bool(const Row&)>& wanted) {
    std::vector<Row> rows;
    std::copy_if(allRows.begin(), allRows.end(), std::back_inserter(rows), wanted);
    return rows;
}

std::string nameOfRow(const testing::TestParamInfo<Row>& info) {
    std::string name = info.param.model;
    std::replace(name.begin(), name.end(), '/', '_');
    return name;
}

void RowTest::SetUp() {
    // A radio without an address is found only by a full search.
    if (row.onUsb()) SKIP_UNLESS_ISOLATED();
}

}  // namespace shortwave::test
