#pragma once

#include "tests/support/streams.hpp"

namespace shortwave::test {

// A radio in the contract suite. A new model is a new row.
struct Row {
    // The emulator's name for it.
    const char* model;
    const char* hardwareKey;
    std::size_t receivers;
    bool transmits = false;
    // Stands for its family in the slower tests.
    bool typical = false;
    const char* arguments = "";

    [[nodiscard]] bool is(std::string_view prefix) const { return std::string_view(model).starts_with(prefix); }
    [[nodiscard]] bool onUsb() const { return sim::findModel(model).onUsb; }
    [[nodiscard]] bool hasLite2Gateware() const { return is("hpsdr1/hermeslite2") || is("hpsdr1/radioberry"); }
    // What the radio runs at when it is asked for a listed rate.
    [[nodiscard]] double paceAt(double rate) const {
        return is("hpsdr1/redpitaya_rx") ? std::min(rate, 192000.0) : rate;
    }
    // A Saturn's channels are cut into packets at different samples, so a loss spoils one packet more.
    [[nodiscard]] int packetsSpoiltBeside() const { return is("hpsdr2/saturn") ? 1 : 0; }
    // What a carrier loses on its way from the converter, with all gains at 0.
    [[nodiscard]] double levelOffsetDb() const;
    // The radio's own numbers for the receivers behind these channels.
    [[nodiscard]] std::vector<unsigned> receiversBehind(const Channels& channels) const;
};

std::ostream& operator<<(std::ostream& out, const Row& row);
std::vector<Row> rowsWhere(const std::function<bool(const Row&)>& wanted);

class RowTest : public testing::TestWithParam<Row> {
protected:
    void SetUp() override;
    SoapySDR::Device& open(const std::string& more = "") { return rig.open(std::string(row.arguments) + "," + more); }
    // The level at which a carrier of this strength should be read.
    double expectedLevel(double dbfs, std::size_t channel = 0) {
        return dbfs + row.levelOffsetDb() + rig->getGain(rx, channel);
    }

    const Row& row = GetParam();
    Rig rig{row.model};
};

std::string nameOfRow(const testing::TestParamInfo<Row>& info);

// NOLINTBEGIN(bugprone-macro-parentheses): a class name cannot take them.
#define ROW_SUITE(Suite, condition)  \
    class Suite : public RowTest {}; \
    INSTANTIATE_TEST_SUITE_P(        \
        On, Suite, testing::ValuesIn(rowsWhere([]([[maybe_unused]] const Row& row) { return condition; })), nameOfRow)
// NOLINTEND(bugprone-macro-parentheses)

}  // namespace shortwave::test
