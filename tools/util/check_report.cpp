#include "tools/util/check_report.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include <nlohmann/json.hpp>

namespace shortwave::util {
namespace {

const char* nameOf(Verdict verdict) {
    return std::array{"pass", "fail", "could not tell"}.at(static_cast<std::size_t>(verdict));
}

}  // namespace

bool CheckReport::failed() const {
    return std::any_of(findings.begin(), findings.end(),
                       [](const Finding& finding) { return finding.verdict == Verdict::Fail; });
}

std::string CheckReport::asJson() const {
    using Json = nlohmann::ordered_json;
    Json checks = Json::array();
    for (const Finding& finding : findings) {
        checks.push_back({{"name", finding.name},
                          {"result", nameOf(finding.verdict)},
                          {"detail", finding.detail},
                          {"advice", finding.advice}});
    }
    const Json report{{"result", failed() ? "fail" : "pass"},
                      {"system", system},
                      {"radio", radio},
                      {"checks", checks},
                      {"messages", messages}};
    return report.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string CheckReport::heading() const {
    std::string text;
    for (const auto* facts : {&system, &radio}) {
        for (const auto& [key, value] : *facts) text += fmt::format("{}: {}\n", key, value);
    }
    return text + "\n";
}

std::string CheckReport::ending() const {
    std::string text = messages.empty() ? "" : "\nThe driver said:\n";
    for (const std::string& message : messages) text += "  " + message + "\n";
    return text + (failed() ? "\nSomething failed.\n" : "\nNothing failed.\n");
}

std::string asText(const Finding& finding) {
    const std::string line = fmt::format("{:<15} {:<18} {}\n", nameOf(finding.verdict), finding.name, finding.detail);
    return finding.advice.empty() ? line : fmt::format("{}{:<15} {}\n", line, "", finding.advice);
}

}  // namespace shortwave::util
