// The manual's option reference is made from the option table. With SHORTWAVE_UPDATE_DOCS=1 this rewrites it.

#include <fmt/format.h>

#include <cstdlib>
#include <fstream>

#include "Soapy/options/options.hpp"
#include "tests/support/programs.hpp"

namespace shortwave::test {
namespace {

using soapy::Option;

std::string tableOf(const std::function<bool(const Option&)>& wanted) {
    std::string table = "| Key | Values | Default | Meaning |\n|---|---|---|---|\n";
    for (const Option& option : soapy::optionTable()) {
        if (!wanted(option)) continue;
        const std::string initial = option.read({});
        const bool none = initial.empty() || option.key == "receivers";
        const std::string more = option.key == "filter" ? ", or a name from [radios.md](radios.md)"
                                                        : (option.units.empty() ? "" : " (" + option.units + ")");
        table += fmt::format("| `{}` | {}{} | {} | {} |\n", option.key, option.allowed(nullptr), more,
                             none ? "" : "`" + initial + "`", option.description);
    }
    return table;
}

std::string reference() {
    const auto inScope = [](Option::Scope scope, bool always) {
        return [=](const Option& option) {
            return option.scope == scope && (option.feature == Feature::Always) == always;
        };
    };
    return fmt::format(R"(# Option reference

<!-- Made from Soapy/options/option_table.cpp: SHORTWAVE_UPDATE_DOCS=1 build/default/bin/unit_tests --gtest_filter='Manual.*' -->

Every setting and stream argument is also a device argument, which gives its first value.

Values are read as people type them: `true`, `on`, `yes`, `1` and their opposites in any case, a decimal comma, spaces
around. A bad value fails `make` or `setupStream`; in `writeSetting` it is logged and changes nothing. Unknown keys, and
those that the radio lacks, are ignored, but a near miss of a known key draws a warning.

## Device arguments

{}
## Settings of every radio

{}
## Settings of some radios

`SoapySDRUtil --probe` lists those that a radio has.

{}
## Stream arguments

{})",
                       tableOf([](const Option& option) { return option.scope <= Option::Scope::Open; }),
                       tableOf(inScope(Option::Scope::Setting, true)), tableOf(inScope(Option::Scope::Setting, false)),
                       tableOf(inScope(Option::Scope::Stream, true)));
}

TEST(Manual, TheOptionReferenceIsCurrent) {
    const std::string path = SHORTWAVE_SOURCE_DIR "/docs/options.md";
    if (std::getenv("SHORTWAVE_UPDATE_DOCS") != nullptr) std::ofstream(path) << reference();
    EXPECT_EQ(contentOf(path), reference());
}

}  // namespace
}  // namespace shortwave::test
